import { describe, expect, it } from 'vitest';
import { describeShape } from '../../src/dsl/check/shapes.js';
import { expectFault, expression, faults, PRELUDE, read } from './support.js';

describe('names', () => {
  it.each([
    ['t <= K', 'K', 'did you mean `k`?'],
    ['t <= late\nparam late: real', 'late', 'declared at line 18'],
    ['let q = q + 1', 'q', 'used before its declaration'],
    ['var u: real[n]', 'n', 'is not declared'],
    ['var t: real', 't', 'already a variable, from line 13'],
    ['param p: integer', 'p', 'already a dimension'],
    ['[k in 1..p]: x[k] <= 1', 'k', 'already a parameter'],
    ['[i in 1..p]: sum(x[i] for i in 1..p) <= 1', 'i', 'already an index'],
    ['sum(x[h] for h in 1..p) <= x[h]', 'h', 'has no range here'],
    ['tarce(X) <= 1', 'tarce', 'did you mean `trace`?'],
    ['norm(x) <= 1', 'norm', '`norm2(x)` or `norm1(x)`'],
    ['toString(x) <= 1', 'toString', 'the functions are sum, dot'],
    ['trace <= 1', 'trace', 'is a function'],
  ])('%j', expectFault);
});

describe('shapes', () => {
  it.each([
    ['X[1, :]', 'a vector of length p'],
    ['A[:, 2]', 'a vector of length m'],
    ['x[2..k]', 'a vector of length k - 1'],
    ['A[1..2, :]', 'a matrix of size 2 by p'],
    ["x'", 'a row of length p'],
    ["x' * S * x", 'a scalar'],
    ["y * x'", 'a matrix of size m by p'],
    ["A' * y - 1", 'a vector of length p'],
    ["W' * W", 'a matrix of size r by r'],
    ['diag(X)', 'a vector of length p'],
    ['diag(y)', 'a matrix of size m by m'],
    ['max(x, 0, w)', 'a vector of length p'],
    ['min(X)', 'a scalar'],
    ['[t, x, x]', 'a vector of length 2 * p + 1'],
    ["[[X, x], [x', 1]]", 'a matrix of size p + 1 by p + 1'],
    ['sum(W[:, j] for j in 1..r)', 'a vector of length p'],
    ['sum(x[i..i + 1] for i in 1..p - 1)', 'a vector of length 2'],
    ['sum(x[1..i] for i in 1..p)', 'a vector'],
    ['eye(k * r)', 'a matrix'],
    ['x + [1, 2, 3]', 'a vector of length p'],
  ])('%s is %s', (text, shape) => {
    expect(describeShape(expression(text).shape)).toBe(shape);
  });

  it.each([
    ['eye(p) - 2 * X', true],
    ["x * x'", true],
    ["[[X, x], [x', 1]]", true],
    ['X[1..k, 1..k]', true],
    ['S * X', false],
    ['chol(S)', false],
    ['[[1, 2], [3, 1]]', false],
  ])('the symmetry of %s is %s', (text, symmetric) => {
    expect(expression(text).shape).toMatchObject({ symmetric });
  });

  it('sees sizes through `let`', () => {
    expect(faults(`${PRELUDE}let n = p + m\nvar v: real[n]\nv == [x, y]\nv == [x, y, t]`)).toEqual([
      'shape-mismatch: v == [x, y, t]',
    ]);
  });

  it('leaves the symmetry of a square parameter to the data', () => {
    const uses = 'quad(x, Q) <= sparse_eig(Q, z) - lambda_max(Q)\nX >> Q';
    expect(faults(`${PRELUDE}param Q: real[p, p]\n${uses}`)).toEqual([]);
  });

  it.each([
    ['x <= y', 'x <= y', '`x` is a vector of length p, but `y` is a vector of length m'],
    ['[1, 2, 3] + [1, 2, 3, 4] <= t', '[1, 2, 3] + [1, 2, 3, 4]', 'length 4'],
    ["x' == w", "x' == w", 'transpose one of them'],
    ['w * x <= 1', 'w * x', 'write `dot(w, x)`'],
    ['A * y <= 1', 'A * y', 'as many columns'],
    ['x * S <= 1', 'x * S', 'a vector is a column'],
    ['dot(x, 1) <= 1', 'dot(x, 1)', '`1` is a scalar'],
    ['x / w <= 1', 'w', 'a divisor must be a scalar'],
    ['t / (2 - 2) <= 1', '2 - 2', 'divisor is zero'],
    ['x^2 <= 1', 'x', 'write `square(x)`'],
    ['X[1] <= 1', 'X[1]', 'takes two subscripts'],
    ['t[1] <= 1', 't[1]', 'takes no subscript'],
    ['x[p + 1] <= 1', 'p + 1', 'past the end'],
    ['[1, 2][3] <= t', '3', 'from 1 to 2'],
    ['x[1.5] <= 1', '1.5', 'whole number'],
    ['x[3..2] <= 1', '3..2', 'is empty'],
    ['trace(A) <= t', 'A', 'needs a square matrix'],
    ['quad(y, S) <= 1', 'quad(y, S)', 'same size'],
    ['quad(x, X) <= 1', 'X', 'must be constant'],
    ['chol(X) <= 1', 'X', 'must be constant'],
    ['t <= sparse_eig(S, x)', 'x', 'needs a binary variable'],
    ['dot(x) <= 1', 'dot(x)', 'takes 2 arguments, but has 1'],
    ['norm2(x[i] for i in 1..p) <= 1', 'norm2', 'only `sum`, `min` and `max` take `for`'],
    ['max(x for i in 1..p) <= 1', 'x', 'must be a scalar'],
    ['X >> 1', '1', '`1 * eye(p)`'],
    ['t >> 0', 't', 'write `>=`'],
    ['W >> 0', 'W', 'needs a square matrix'],
    ["[[0, A], [A', 0]] >> 0", 'A', 'differ in height'],
    ['[[1, 2], [3]] >> 0', '[3]', 'the same number of items'],
    ['[X, t] <= 1', 'X', 'bracket each row'],
    ['maximize x', 'x', 'an objective must be a scalar'],
    ['x[t] <= 1', 't', 'a position must be constant'],
    ['[i in 1..p where z[i] == 1]: x[i] <= 0', 'z[i]', 'must be constant'],
    ['[i in 1..p where i]: x[i] <= 0', 'i', 'is not a condition'],
    ['t <= (k > 1)', 'k > 1', 'not a value'],
    ['x[1] == 0 => t <= 1', 'x[1]', 'not one entry of a binary variable'],
    ['z[1] == 2 => t <= 1', '2', 'compared with 0 or 1'],
  ])('%j', expectFault);
});

describe('declarations', () => {
  it.each([
    ['var u: real[t]', 't', 'a size must be constant'],
    ['var u: real[0]', '0', 'at least 1'],
    ['var U: psd[p, p]', 'psd[p, p]', 'takes one size'],
    ['var u: real[p, p, p]', 'real[p, p, p]', 'two sizes at most'],
    ['var u: real in [1, 0]', '[1, 0]', 'no number lies in'],
    ['var u: real in [0]', '[0]', 'a lower and an upper'],
    ['var u: real in [0, t]', 't', 'write it as a constraint'],
    ['var u: real[m] in [0, w]', 'w', 'the declared shape'],
    ['param n: integer = 1.5', '1.5', 'not an integer'],
    ['let v[i in 2..p] = i', '2', 'start at 1'],
    ['let v[i in 1..p] = x', 'x', 'each entry of a table must be a scalar'],
    ['let v[i in 1..p where i > 1] = i', 'i > 1', 'takes no `where`'],
    ['let V[i in 1..p, j in 1..i] = i', 'i', 'must have one length'],
    ['round w by top(k)', 'w', 'only a vector variable'],
    ['round x by best(k)', 'best', 'no rounding method'],
    ['round x by gaussian(k)', 'gaussian(k)', '`round x by gaussian(Z, k)`'],
    ['round x by gaussian(S, k)', 'S', 'samples from a matrix variable'],
    ['round x by top(k)\nround z by top(k)', 'round z by top(k)', 'already has a `round`'],
  ])('%j', expectFault);
});

describe('signs', () => {
  it.each([
    ['k', 'unknown'],
    ['c * norm1(x)', 'unknown'],
    ['p', 'nonnegative'],
    ['1 - 2', 'nonpositive'],
    ['0 * t', 'zero'],
    ['-sum(z) / 2', 'nonpositive'],
    ['X[1, 1] + trace(X) + sum(diag(X))', 'nonnegative'],
    ['X[1, 2]', 'unknown'],
    ['sum(i * X[i, i] for i in 1..p)', 'nonnegative'],
    ['sum(i for i in k..p)', 'unknown'],
    ['max(t, 0)', 'nonnegative'],
    ['min(t, 0)', 'nonpositive'],
    ['c^2', 'nonnegative'],
    ['c^3', 'unknown'],
    ["x' * x", 'nonnegative'],
    ["x * x'", 'unknown'],
    ['quad(x, P)', 'nonnegative'],
    ['quad(x, S)', 'unknown'],
  ])('%s is %s', (text, sign) => {
    expect(expression(text).sign).toBe(sign);
  });

  it('come from bounds', () => {
    const { objective } = read('param c: real in [-inf, 0]\nvar u: real in [1, 2]\nminimize c * u');
    expect(objective?.expression.sign).toBe('nonpositive');
  });
});
