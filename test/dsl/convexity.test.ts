import { describe, expect, it } from 'vitest';
import { expectFault, expression, faults, PRELUDE } from './support.js';

function expectAccepted(text: string): void {
  expect(faults(PRELUDE + text)).toEqual([]);
}

describe('curvature', () => {
  it.each([
    ['sqrt(k)^3 * lambda_max(S)', 'constant'],
    ['dot(S, X) - t^1 / k', 'affine'],
    ['c * norm1(x) + t^2', 'convex'],
    ['sum(w[i] * abs(x[i]) for i in 1..p) + norm2(x) / k', 'convex'],
    ['square(c * norm1(x) + 1)', 'convex'],
    ['abs(-norm2(x))', 'convex'],
    ['max(lambda_max(X), quad(x, S))', 'convex'],
    ['-c * norm1(x)', 'concave'],
    ['(1 - 2) * abs(t)', 'concave'],
    ['min(sqrt(t), a^0.5, sparse_eig(S, z))', 'concave'],
    ['quad(x, S)', 'quadratic'],
    ['a * b', 'quadratic'],
    ['sum(x[i] * x[i] for i in 1..p) + norm1(x)', 'quadratic'],
    ['square(a) - square(b)', 'quadratic'],
    ['c * card(x) + norm2(x)', 'cardinality'],
    ['abs(a) - abs(b)', 'unknown'],
  ])('%s is %s', (text, curvature) => {
    expect(expression(text).curvature).toBe(curvature);
  });
});

describe('accepts', () => {
  it.each([
    'minimize sum(square(A * x - y)) + c * norm1(x)',
    'minimize quad(x, S) + c * card(x)',
    'maximize quad(x, S) - c * norm1(x)',
    'param d: real in [-inf, 0]\nmaximize d * norm1(x)',
    'sqrt(t) >= norm2(x)',
    'quad(x, S) <= t',
    'quad(x, S) >= 1',
    "x' * S * x + norm1(x) <= 1",
    'sum(S[i, j] * x[i] * x[j] for i in 1..p, j in 1..p) <= 1',
    'a^2 + a * b + b^2 <= 1',
    '[i in 1..p, j in 1..p]: square(X[i, j]) <= X[i, i] * X[j, j]',
    '[i in 1..p]: sum(square(X[i, j]) for j in 1..p) <= X[i, i] * z[i]',
    '[i in 1..p]: k * X[i, i] * z[i] >= square(norm1(X[i, :]))',
    '-a * b + dot(x, x) + 1 <= 0',
    'sum(square(x)) <= t * t',
    'trace(X) * z[1] >= 1',
    'k - card(x) >= 0',
    'card(x) <= sqrt(t)',
    'let rows[i in 1..p] = norm2(W[i, :])\ncard(rows) <= k',
    'z[1] == 1 => norm2(x) <= t',
    'var Z: binary[p, r]\nt <= sum(sparse_eig(S, Z[:, j]) for j in 1..r)',
    'k <= p',
  ])('%j', expectAccepted);
});

describe('the natural form', () => {
  it.each([
    'norm2(x) == 1',
    '1 == norm2(x)',
    'norm2(x) <= c',
    'c >= 2 * norm2(x)',
    'norm2(x) - 1 == 0',
    'sum(square(x)) / 2 == 0.5',
    'dot(x, x) == 1',
    "2 * x' * x == 2",
    'sum(x[i]^2 for i in 1..p) == 1',
    'sum(x[i] * x[i] for i in 1..p) == 1',
    'square(norm2(x)) == 1',
    'norm2(x)^2 <= 1',
    'quad(x, eye(p)) == 1',
    'let v = x\nlet length = norm2(v)\nlength == 1',
    'let squares[i in 1..p] = x[i]^2\nsum(squares) == 1',
  ])('is normalised by %j', (text) => {
    expectAccepted(`maximize square(norm2(A * x))\n${text}`);
  });

  it.each([
    'dot(x, S * x)',
    "y' * A * x",
    'sum(square(A * x)) + quad(x, P) - square(y[1]) + sum(x)',
    'sum(square(A * x)) - c * card(x)',
  ])('may maximize %s', (objective) => {
    expectAccepted(`maximize ${objective}\nnorm2(x) == 1\nnorm2(y) == 1`);
  });

  it.each([
    "W' * W == eye(r)",
    '[j in 1..r]: norm2(W[:, j]) == 1',
    '[i in 1..r, j in 1..r]: dot(W[:, i], W[:, j]) == if i == j then 1 else 0',
  ])('has several components with %s', (text) => {
    expectAccepted(`maximize sum(square(A * W)) + trace(W' * S * W)\n${text}`);
  });

  it('allows orthogonality between normalised vectors only', () => {
    expectAccepted('var v: real[p]\nnorm2(x) == 1\nnorm2(v) == 1\ndot(x, v) == 0');
    expectFault('var v: real[p]\nnorm2(x) == 1\ndot(x, v) == 0', 'dot(x, v)', 'is not affine');
  });

  it.each([
    'norm2(x) <= t',
    'norm1(x) <= 1',
    'square(x) <= 1',
    'z[1] == 1 => norm2(x) <= 1',
    'norm2(x - w) <= 1',
  ])('is not normalised by %s', (text) =>
    expectFault(`maximize sum(square(A * x))\n${text}`, 'square(A * x)', 'no constraint makes `x` one'),
  );
});

describe('refuses', () => {
  it.each([
    ['norm2(x) >= 1', 'norm2(x)', 'is convex, so bounding it from below is not a convex constraint'],
    ['t - 2 * abs(a) + abs(b) <= 1', 'abs(a)', 'from below'],
    ['dot(x, x) >= 1', 'dot(x, x)', 'from below'],
    ['sqrt(t) <= 1', 'sqrt(t)', 'is concave, so bounding it from above'],
    ['t >= sparse_eig(S, z)', 'sparse_eig(S, z)', 'from above'],
    ['let n = abs(t)\nn >= 1', 'abs(t)', 'it is used at line 18'],
    ['maximize t + norm1(x)', 'norm1(x)', 'did you mean `minimize`?'],
    ['maximize c * norm1(x)', 'norm1(x)', '`c` is taken to be non-negative; the opposite sign would do'],
    ['maximize norm2(A * x)\nnorm2(x) == 1', 'norm2(A * x)', 'making it large'],
    ['maximize square(t)\nsquare(t) <= 1', 'square(t)', 'no constraint makes `t` one'],
    ["maximize y' * A * x\nnorm2(x) == 1", "y' * A * x", 'no constraint makes `y` one'],
    ['maximize card(x)', 'card(x)', 'counts non-zeros'],
    ['minimize sqrt(t)', 'sqrt(t)', 'making it small'],
    ['abs(x) == 1', 'abs(x)', 'an equality on it is not a convex constraint'],
    ['square(x) == 1', 'square(x)', 'only the length of a real vector'],
    ['norm2(z) == 1', 'norm2(z)', 'only the length of a real vector'],
    ['norm2(x) == t', 'norm2(x)', 'is not affine'],
    ['a * b == 1', 'a * b', 'is not affine'],
    ['a * b <= 1', 'a * b', 'is a product of variables'],
    ['a * b >= 1', 'a * b', 'is a product of variables'],
    ['x[1] * x[2] <= 1', 'x[1] * x[2]', 'is a product of variables'],
    ['norm1(x) <= a * b', 'a * b', 'a product may bound squares'],
    ['card(x) >= 2', 'card(x)', 'only from above'],
    ['card(x) == k', 'card(x)', '`card(x) <= k`'],
    ['max(card(x), 1) <= k', 'max(card(x), 1)', 'applies a function to `card`'],
    ['t + 1 / a <= 1', '1 / a', 'divides by a variable'],
    ['t * t * t <= 1', 't * t * t', 'degree above two'],
    ['t * abs(a) <= 1', 't * abs(a)', '`abs(a)`, which is not affine'],
    ['t^3 <= 1', 't^3', 'a power other than 2, 1 or 0.5'],
    ['2^t <= 1', 't', 'an exponent must be constant'],
    ['1 + sqrt(sum(square(x))) <= 2', 'sqrt(sum(square(x)))', 'as `norm2(...)`'],
    ['sqrt(quad(x, S)) <= 1', 'sqrt(quad(x, S))', '`norm2(chol(Q) * x)`'],
    ['square(norm1(x) - 1) <= 1', 'square(norm1(x) - 1)', 'can have either sign'],
    ['lambda_max(abs(X)) <= 1', 'lambda_max(abs(X))', '`abs(X)` is not affine'],
    ["X >> x * x'", "x * x'", 'Schur complement'],
  ])('%j', expectFault);
});
