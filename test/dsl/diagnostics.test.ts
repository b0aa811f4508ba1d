import { describe, expect, it } from 'vitest';
import { locate } from '../../src/dsl/index.js';
import { diagnose, expectFault, faults, PRELUDE, read } from './support.js';

it('shows the place, the line, the cause and the remedy', () => {
  expect(() => read('param Sigma: symmetric[p]\r\nvar x: real[p]\r\n\tminimize quad(x, Sigam)\r\n')).toThrow(
    [
      'main.spca:3:19: error: `Sigam` is not declared',
      ' 3 | \tminimize quad(x, Sigam)',
      '   | \t                 ^^^^^',
      '   = help: did you mean `Sigma`?',
    ].join('\n'),
  );
});

it('does not count a byte-order mark as a column', () => {
  expect(locate(diagnose('\uFEFFvar t: rael')[0].span)).toEqual({ line: 1, column: 8 });
});

describe('usual slips', () => {
  it.each([
    ['sum(z) = k', '=', 'write `==`'],
    ['sum(z) < k', '<', 'write `<=`'],
    ['t != 1', '!=', 'cannot use `!=`'],
    ['t =< 1', '=<', 'write `<=`'],
    ['t => 1', 't', 'write `>=`'],
    ['maximise t', 'maximise', 'write `maximize`'],
    ['Minimise -t', 'Minimise', 'write `minimize`'],
    ['max t', 'max', 'write `maximize`'],
    ['maximize obj: t', ':', 'no name or colon'],
    ['parm q: real\nt <= q', 'parm', 'write `param`'],
    ['q: real[n]\nt <= q[n]', 'q', 'start it with `param`'],
    ['x[0] <= 1', '0', 'positions start at 1'],
    ['x(1) <= 1', 'x', 'write `x[...]`'],
    ['x[1:2] <= 1', ':', 'write a range with `..`'],
    ['t**2 <= 1', '**', 'write a power with `^`'],
    ['t <= 1 // why', '// why', 'with `#`'],
    ['/* why\n not */ t <= 1', '/* why not */', 'with `#`'],
    ['t <= 1;', ';', 'one statement a line'],
    ['[1, 2; 3, 4] >> 0', ';', '`[[1, 2], [3, 4]]`'],
    ['t ≤ 1', '≤', 'write `<=`'],
    ['t ≥ 1', '≥', 'write `>=`'],
    ['t\u00A0<= 1', ' ', 'U+00A0'],
    ['z[“a b”] == 1', '“a b”', 'plain double quotes'],
    ["z['a'] == 1", "'", 'double quotes'],
    ['x’ * w <= 1', '’', 'plain apostrophe'],
    ['z["a\\n"] == 1', '"a\\n"', 'is not an escape'],
    ['var λ: real\nλ <= 1', 'λ', 'outside ASCII'],
    ['2x <= 1', 'x', '`2 * x`'],
    ['maximize t\n + a\n + b', '+', 'move `+` to the end of the line before'],
    ['maximize t\n - a', '-', 'move `-` to the end of the line before'],
    ['sum(z)\n <= k', '<=', 'move `<=` to the end of the line before'],
    ['t <=\nmaximize a', '<=', 'expected a value after `<=`'],
    ['maximize t\nminimize a', 'minimize a', 'already has an objective, at line 17'],
    ['cap: t <= 1\ncap: a <= 1', 'cap', 'already has a constraint named `cap`'],
    ['x[i] <= 1 for i in 1..p', 'for', 'indices go before the constraint'],
    ['cap[i in 1..p] x[i] <= 1', 'x', 'expected `:`'],
    ['sum(x[i] for i in 1..p if i > 1) <= 1', 'if', 'with `where`'],
    ['sum(x[1) <= 1', '[', 'never closed'],
    ['sum(x)) <= 1', ')', 'closes nothing'],
    ['0 <= t >= 1', '>=', 'a chain runs one way'],
    ['t <= 1 and a <= 1', 't <= 1 and a <= 1', 'one relation a line'],
    ['sum(z)', 'sum(z)', 'is not a constraint'],
    ['var in: real', 'in', 'reserved word'],
    ['var u: real >= 0', '>=', '`in [0, inf]`'],
    ['var u: real in 0..1', '0', '`in [0, 1]`'],
    ['var u: int', 'int', 'did you mean `integer`?'],
    ['let q = if k > 1 then 2', '2', 'both branches'],
    ['include cuts/a.spca', 'cuts/a.spca', 'needs double quotes'],
    ['round z with top(k)', 'with', 'expected `by`'],
    ['t <= 1e999', '1e999', 'too large'],
  ])('%j', expectFault);

  it.each(['s.t.', 'st', 'subject to:', 'Subject To', 'subjct to', 'such that'])('%s', (words) => {
    expect(faults(`var t: real\n${words}\n t <= 1`)).toEqual([`misspelt-keyword: ${words}`]);
  });

  it('asks once for `subject to`', () => {
    expect(faults('var t: real\nt <= 1\nt >= 0')).toEqual(['missing-subject-to: t <= 1']);
  });

  it('asks for `let`', () => {
    expect(faults('n = 3\nvar x: real[n]')).toEqual(['missing-keyword: n']);
  });
});

describe('several faults', () => {
  it('come in source order, whichever stage finds them', () => {
    expect(faults(`${PRELUDE}maximize norm1(x)\nu + v <= 1\nt ≤ 1\nx <= y; abs(t) == 1`)).toEqual([
      'not-convex: norm1(x)',
      'unknown-name: u',
      'unknown-name: v',
      'stray-character: ≤',
      'shape-mismatch: x <= y',
      'semicolon: ;',
      'not-convex: abs(t)',
    ]);
  });

  it.each([
    ['sum(z <= k', 'unclosed-bracket: ('],
    ['sum(z +\n z <= k', 'unclosed-bracket: ('],
    ['z["a] == 1', 'unclosed-string: "a] == 1'],
  ])('survive %j', (text, fault) => {
    expect(faults(`${PRELUDE}${text}\n-u <= 1\nsum(x)) <= 1\n[v] <= 1`)).toEqual([
      fault,
      'unknown-name: u',
      'unopened-bracket: )',
      'unknown-name: v',
    ]);
  });

  it.each([
    'param Q: symmetric[n\nvar u: real[n]\nminimize quad(u, Q)',
    'param Q: symetric[n]\nvar u: real[n]\nminimize quad(u, Q)',
    'let q = w * w\nlet s = q + 1\nt <= s',
    't <= budget\na <= budget',
    'maximize sum(square(A * x))\nnorm2(x) = 1',
    'maximize sum(square(A * x))\nnorm2(x == 1',
    'maximize sum(square(A * x))\nnorm2(x) >= 1',
    'let n = abs(t)\nn >= 1\nn >= 2',
    'include "gone.spca"\nu <= 1',
  ])('do not follow from the one in %j', (text) => {
    expect(faults(PRELUDE + text)).toHaveLength(1);
  });

  it('include an unbound index in each statement', () => {
    expect(faults(`${PRELUDE}x[i] <= z[i]\nx[i] >= 0`)).toEqual(['unknown-name: i', 'unknown-name: i']);
  });
});
