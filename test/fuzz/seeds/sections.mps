NAME          DEMO
OBJSENSE
    MAX
OBJNAME gain
ROWS
 N  gain
 L  my row
 G  g
LAZYCONS
 E  e
COLUMNS
    x         gain      2              my row    1
    m         'MARKER'                 'INTORG'
    y         g         1              e         3
    m         'MARKER'                 'INTEND'
    z         e         -1
RHS
    r         gain      -3             my row    10
RANGES
    r         g         -2             e         3
BOUNDS
 MI b         x
 UP b         x         -1
 LI b         y         1
 BV b         z
ENDATA
