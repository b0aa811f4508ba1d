/** Random statements that are mostly well typed, so that their mutants reach the compiler with forms that no shipped model has. */
import { seededRandom } from '../../src/linalg/random.js';

/** For each kind of value, its plain forms and then those that nest. `$kind` stands for a value of that kind. */
const GRAMMAR: Record<string, [plain: string, nested: string]> = {
  number: [
    '0 | 1 | 2 | 0.5 | -3 | k | c | p | w[1] | S[1, 2] | w["a"]',
    '($number + $number) | ($number * $number) | ($number / $number) | ($number)^$number | sqrt($number) | ' +
      'sum($list) | max($list) | trace($table) | lambda_max($table) | quad($list, $table) | card($list) | ' +
      'sum($number * w[i] for i in 1..p where i != k) | (if $number < $number then $number else $number)',
  ],
  list: [
    'w | S[:, 1] | diag(P) | A[k, :]',
    '($list - $number) | $table * $list | abs($list) | min($list, $number) | [$number, ($list)[2..p]]',
  ],
  table: [
    "S | P | eye(p) | (A' * A)",
    "($table + $table) | ($table * $table) | chol($table) | diag($list) | ($list * ($list)') | ($table)'",
  ],
  scalar: [
    't | a | b | x[1] | X[1, 2] | z[k] | W[1, r]',
    '($scalar - $scalar) | $number * $scalar | $scalar / $number | dot($list, $vector) | ' +
      'dot($table, $matrix) | trace($matrix) | ($vector)[k] | sum(j * $scalar for j in k..p)',
  ],
  vector: [
    'x | z | X[1, :] | W[:, 1]',
    '($vector + $list) | $table * $vector | $matrix * $list | diag($matrix) | [($vector)[2..p], $scalar]',
  ],
  matrix: ['X | diag(x)', "($matrix - $table) | $table * $matrix | ($matrix)' | $scalar * $table"],
  convex: [
    't | norm2(x) | card(x) | quad(x, P)',
    '($convex + $convex) | $number * $convex | max($convex, $scalar) | abs($scalar) | ($scalar)^2 | ' +
      'norm1($matrix) | norm2($vector) | card($vector) | lambda_max($matrix) | quad($vector, $table) | -$concave',
  ],
  concave: [
    '1 | t | sparse_eig(S, z)',
    '$number | $scalar | sqrt($scalar) | min($vector) | sparse_eig($table, z)',
  ],
  constraint: [
    'norm2(x) == 1',
    '$convex <= $concave | $vector == $list | $matrix >> $table | $table >> 0 | z[1] == 0 => $convex <= $number | ' +
      "square($scalar) <= a * b | [[$matrix, $vector], [($vector)', $scalar]] >> 0 | " +
      '[l in 1..p where w[l] > $number]: $convex <= l | lazy $vector <= $concave',
  ],
  model: [
    '',
    'minimize $convex\nsubject to\n$constraint | maximize $concave\nsubject to\n$constraint\n$constraint | ' +
      'maximize quad(x, $table)\nsubject to\nnorm2(x) == 1\ncard(x) <= $number\n$constraint',
  ],
};

/** Statements in the names of `PRELUDE`. */
export function randomStatements(count: number, seed: number): string[] {
  const { uniform } = seededRandom(seed);
  const expand = (kind: string, depth: number): string => {
    const forms = GRAMMAR[kind][Number(uniform() * 3 < depth)].split(' | ');
    const form = forms[Math.floor(uniform() * forms.length)];
    return form.replace(/\$(\w+)/g, (_, part) => expand(part, depth - 1));
  };
  return Array.from({ length: count }, () => expand('model', 5));
}
