/** An input past each limit of docs/limits.md, with words that its refusal must hold. */

export interface Oversized {
  readonly name: string;
  /** Its extension gives the target. */
  readonly extension: string;
  readonly text: () => string;
  readonly words: string;
}

export const times = (count: number, piece: (at: number) => string, separator = '\n'): string =>
  Array.from({ length: count }, (_, at) => piece(at + 1)).join(separator);

const nested = (count: number, wrap: (inner: string, at: number) => string, core: string): string =>
  count === 0 ? core : wrap(nested(count - 1, wrap, core), count);

const HEAD = 'param c: real\nparam w: real[p]\nvar t: real\nvar x: real[p]\nsubject to\n';

const model = (name: string, words: string, body: string | (() => string)): Oversized => ({
  name,
  extension: 'spca',
  text: () => HEAD + (typeof body === 'string' ? body : body()),
  words,
});

const file = (extension: string, name: string, words: string, text: () => string): Oversized => ({
  name: `${extension}: ${name}`,
  extension,
  text,
  words,
});

const CBF = 'VER\n1\nOBJSENSE\nMIN\n';
const LENGTH = 'limited to 100,000,000';
const WORK = 'takes more than the limit';
const DECLARED = 'declared sizes are too large';

const savedFit = (count: number): string =>
  JSON.stringify({
    format: 'spca-fit',
    version: 1,
    scaling: {
      scale: 'matrix',
      features: Array.from({ length: count }, (_, at) => at + 1),
      means: new Array(count).fill(0),
      deviations: new Array(count).fill(1),
    },
    components: Array.from({ length: count }, (_, at) => ({ features: [at + 1], loadings: [1] })),
  });

export const oversized: Oversized[] = [
  model('characters', '1,000,000 characters', () => '#'.repeat(1e6)),
  model('declarations', '10,000 declarations', () => times(10_000, (at) => `var v${at}:real`)),
  model('faults', '... and 2451 more', ';'.repeat(5000)),
  model('nesting', '100 levels', `t <= ${'('.repeat(101)}1${')'.repeat(101)}`),
  model('a chain', '1000 operations', `t${' + t'.repeat(1000)} <= 1`),
  model('a chain of relations', '1000 operations', `t${' <= t'.repeat(1001)}`),
  model('indices', '20 indices', `[${times(21, (at) => `i${at} in 1..2`, ', ')}]: t <= 1`),

  model('a size', LENGTH, 'var y: real[1e15]'),
  model('a family', LENGTH, 'var P[i in 1..1e15]: psd[2]'),
  model('a table', LENGTH, 'let v[i in 1..1e15] = i\nt <= v[1]'),
  model('an identity', LENGTH, 'eye(1e15) >> 0'),
  model('the start of a range', LENGTH, '[i in -1e308..p]: t <= 1'),
  model('an end that varies', LENGTH, '[i in 1..p, j in 1..10^(4 * i)]: t <= 1'),
  model('a stand-in', '4,000,000 entries', 'param A: real[1e5, 1e5]'),
  model('a default', '4,000,000 entries', 'param A: real[1e5, 1e5] = 0'),

  model(
    'doubling `let`s',
    '50000 operations',
    () => `let v0 = t\n${times(60, (at) => `let v${at} = v${at - 1} + v${at - 1}`)}\nv60 <= 1`,
  ),
  model(
    'doubling quotients',
    '500,000 operations',
    `[i in 1..p]: t <= ${nested(40, (inner) => `1 / (${inner})`, 'w[i]')}`,
  ),
  model(
    'doubling positions',
    '500,000 operations',
    `[i in 1..p]: t <= ${nested(40, (inner) => `w[${inner}]`, 'i')}`,
  ),
  model('doubling squares', '500,000 operations', `${nested(40, (inner) => `square(${inner})`, 't')} <= 1`),
  model(
    'a tall formula',
    'chains over 1200',
    `let v0 = x\n${times(45, (at) => `let v${at} = [v${at - 1}${', t'.repeat(30)}]`)}\nv45 <= 1`,
  ),

  model('a constant sum', WORK, 't <= sum(i * j for i in 1..1e6, j in 1..1e6)'),
  model('a sum in each row', WORK, '[l in 1..2]: t <= sum(i * j * l for i in 1..1e6, j in 1..1e6)'),
  model('a sum in a size', WORK, 'var y: real[sum(i * j for i in 1..1e6, j in 1..1e6)]'),
  model('a sum in a default', WORK, 'param d: real = sum(i * j for i in 1..1e6, j in 1..1e6)'),
  model('a sum in `round`', WORK, 'round x by top(sum(i * j for i in 1..1e6, j in 1..1e6))'),
  model('a sum over a computed matrix', WORK, 'param S: symmetric[65536]\nt <= norm1(S)'),
  model('an eigenvalue', WORK, 't <= lambda_max(eye(1e5))'),
  model('a factor', WORK, 't <= trace(chol(eye(2000)))'),
  model('a larger factor', 'limit of 2000', 't <= trace(chol(eye(2001)))'),
  model('a semidefinite check', WORK, 'eye(1e8) >> 0'),
  model('a dense semidefinite check', WORK, 'eye(1e4) + 1 >> 0'),
  model(
    'a check on the data',
    WORK,
    '[i in 1..1e8]: sum((i - j)^2 for j in 1..1e6 where j > 999990 + i - i) >= sum((i - j)^2 for j in 1..1e6 where j > 999990 + i - i)',
  ),

  model('columns', '2,000,000 columns', 'var Y: real[1e8, 1e8]'),
  model('rows', '2,000,000 rows', '[i in 1..1e8, j in 1..1e8]: t <= i * j'),
  model('non-zeros', '5,000,000 non-zeros', 'var y: real[1e4]\n[i in 1..1e4]: sum(y) <= i'),
  model('constants in rows', WORK, '[i in 1..1e6]: t <= sum(i * j for j in 1..1e6)'),
  model('idle terms', '1,000,000,000 steps', '[i in 1..1e6]: sum(0 * t for j in 1..1e8) <= 1'),
  model('idle rows', '1,000,000,000 steps', '[i in 1..1e8, j in 1..1e8 where c < 0]: t <= 1'),
  model(
    'a quadratic form',
    '2000',
    'var y: real[2001]\nsum(y[i] * y[i + 1] for i in 1..2000) + dot(y, y) <= 1',
  ),

  file('cbf', 'variables', DECLARED, () => `${CBF}VAR\n1000000000000 1\nF 1000000000000`),
  file('cbf', 'rows', DECLARED, () => `${CBF}CON\n1000000000000 1\nL+ 1000000000000`),
  file('cbf', 'a matrix variable', DECLARED, () => `${CBF}PSDVAR\n1\n100000`),
  file('cbf', 'a matrix constraint', DECLARED, () => `${CBF}PSDCON\n1\n100000`),
  file('cbf', 'padding', 'to hold in memory', () => `#${'-'.repeat(1e7)}\n${CBF}PSDCON\n1\n25000`),
  file('cbf', 'a count', 'the file ends', () => `${CBF}VAR\n1 1\nF 1\nINT\n1000000000000\n0`),
  file('dat-s', 'variables', '4,000,000 variables', () => '1000000000000\n1\n1\n1'),
  file('dat-s', 'blocks', '4,000,000 rows', () => '1\n1000000000000\n1\n1'),
  file('dat-s', 'a block', DECLARED, () => '1\n1\n100000\n1'),
  file('dat-s', 'a diagonal block', DECLARED, () => '1\n1\n-1000000000000\n1'),
  file('json', 'an inverse', '4,000,000', () => savedFit(2001)),
];

/** These can be seen only by reading tens of megabytes, or by working up to the limit. Some need 4 GB. */
export const costly: Oversized[] = [
  model('tokens', '200,000 names', () => `t <= [${'1,'.repeat(4e5)}1]`),
  model('a search of subscripts', WORK, '[i in 1..1e8, j in 1..1e8]: x[1 + i * j - i * j] <= 1'),
  model('a search for rows', WORK, '[i in 1..1e8, j in 1..1e8 where i - j > i - j]: t <= 1'),
  model(
    'all defaults',
    '20,000,000',
    times(6, (at) => `param A${at}: real[2000, 2000] = 0`),
  ),
  file('mps', 'lines', '20,000,000 lines', () => `${'\n'.repeat(2e7)}ENDATA`),
  file('mps', 'rows', '4,000,000 rows', () => `ROWS\n${times(4e6 + 1, (at) => ` N r${at}`)}`),
  file('lp', 'a line', '60,000,000 characters', () => 'x'.repeat(6e7 + 1)),
  file('lp', 'words', '30,000,000 words', () => `${'+'.repeat(1e6)}\n`.repeat(31)),
  file('lp', 'variables', '4,000,000 variables', () => `min ${times(4e6 + 1, (at) => `x${at}`, '+')}`),
  file('json', 'values', '20,000,000 values', () => '['.repeat(2e7 + 1)),
];
