\ a remark
Maximize
 gain: 2 x + 3.5 y - z + 4
Subject To
 first: x + y + x <= 10
 -2 <= x - z <= 8
 3 y - 2 z = 1
Lazy Constraints
 late: b + y >= -1e30
Bounds
 -inf <= x <= 4
 z free
 1 <= y
General
 y
Binary
 b
End
