import { describe, expect, it } from 'vitest';
import { type Condition, type Expression, textOf } from '../../src/dsl/index.js';
import { StatementParser } from '../../src/dsl/parse/grammar.js';
import { expression, faults, PRELUDE, read } from './support.js';

function bracketed(node: Expression | Condition): string {
  switch (node.kind) {
    case 'binary':
    case 'compare':
      return `(${bracketed(node.left)} ${node.operator} ${bracketed(node.right)})`;
    case 'and':
    case 'or':
      return `(${bracketed(node.left)} ${node.kind} ${bracketed(node.right)})`;
    case 'negate':
    case 'not':
    case 'transpose':
      return `${node.kind}(${bracketed(node.operand)})`;
    case 'if':
      return `if(${[node.condition, node.then, node.otherwise].map(bracketed).join(', ')})`;
    case 'number':
      return String(node.value);
    default:
      return textOf(node.span);
  }
}

it("passes Chevrotain's validations, which production skips", () => {
  expect(() => new StatementParser({ validate: true })).not.toThrow();
});

describe('expressions', () => {
  it.each([
    ['k - c - 1', '((k - c) - 1)'],
    ['k + c * 2 / r', '(k + ((c * 2) / r))'],
    ['-k^2', 'negate((k ^ 2))'],
    ['2^-k^c', '(2 ^ negate((k ^ c)))'],
    ['(k + c) * -2', '((k + c) * negate(2))'],
    ["x' * S * x", '((transpose(x) * S) * x)'],
    ["X[1, :]' * x", '(transpose(X[1, :]) * x)'],
    ['1e-3 + .5 + 2. + 1E2', '(((0.001 + 0.5) + 2) + 100)'],
    ['-inf', 'negate(Infinity)'],
    ['if k > 1 then 1 else if k < 0 then 2 else 3 + c', 'if((k > 1), 1, if((k < 0), 2, (3 + c)))'],
    [
      'if not k == 1 or c < 1 and r != 2 then 1 else 0',
      'if((not((k == 1)) or ((c < 1) and (r != 2))), 1, 0)',
    ],
    [
      'if (k + 1) <= 2 and (c > 0 or c < 0) then 1 else 0',
      'if((((k + 1) <= 2) and ((c > 0) or (c < 0))), 1, 0)',
    ],
    ['if 1 <= k < p then 1 else 0', 'if(((1 <= k) and (k < p)), 1, 0)'],
  ])('reads %s', (text, tree) => {
    expect(bracketed(expression(text))).toBe(tree);
  });

  it('keeps the brackets of an operand in the span', () => {
    expect(textOf(expression('(k + c) * (r - 1)').span)).toBe('(k + c) * (r - 1)');
  });

  it('reads each kind of subscript', () => {
    expect(expression('X[2..k, :]')).toMatchObject({ subscripts: [{ kind: 'range' }, { kind: 'all' }] });
    expect(expression(String.raw`X["a \"b\" \\ # c", 1]`)).toMatchObject({
      subscripts: [{ kind: 'label', label: 'a "b" \\ # c' }, { kind: 'position' }],
    });
  });

  it.each([', j', ' for j'])('joins binders with "%s"', (separator) => {
    expect(expression(`max(X[i, j] for i in 1..p${separator} in i..p where i != j)`)).toMatchObject({
      kind: 'reduction',
      name: 'max',
      domain: { binders: [{ name: 'i' }, { name: 'j', from: { role: 'index' } }], where: { operator: '!=' } },
    });
  });

  it('tells vectors from blocks', () => {
    expect(['[t, x]', '[[1, 2], 3]', '[[1, 2]]'].map((text) => expression(text).kind)).toEqual([
      'vector',
      'vector',
      'blocks',
    ]);
  });
});

describe('statements', () => {
  it('reads declarations', () => {
    const { declarations, rounding } = read(`
      param cost: real[p]
      param k: integer in [1, p] = 2
      let half[i in 1..p] = cost[i] / 2
      var u: real[p] in [0, inf]
      var Z: psd[p]
      round u by gaussian(Z, k)`);
    expect(declarations).toMatchObject([
      { kind: 'parameter', name: 'cost', type: { base: 'real', sizes: [{ name: 'p', role: 'dimension' }] } },
      { name: 'k', bounds: { lower: { value: 1 }, upper: { name: 'p' } }, fallback: { value: 2 } },
      { kind: 'definition', name: 'half', binders: [{ name: 'i' }] },
      { kind: 'variable', name: 'u', bounds: { upper: { value: Infinity } } },
      { name: 'Z', type: { base: 'psd' } },
    ]);
    expect(rounding).toMatchObject({
      variable: 'u',
      method: 'gaussian',
      arguments: [{ name: 'Z' }, { name: 'k' }],
    });
  });

  it('reads constraints', () => {
    const { constraints } = read(`${PRELUDE}
      lazy off[i in 1..p where i > 1]: 0 == z[i] => x[i] == 0
      box: -1 <= x <= 1
      [i in 1..p]: x[i] <= z[i]
      lazy 0 << X`);
    expect(constraints).toMatchObject([
      {
        name: 'off',
        lazy: true,
        indicator: { entry: { kind: 'index' }, value: 0 },
        relation: { operator: '==' },
      },
      { name: 'box', lazy: false, domain: { binders: [] }, relation: { right: { name: 'x' } } },
      { name: 'box', relation: { left: { name: 'x' } } },
      { domain: { binders: [{ name: 'i' }] } },
      { lazy: true, relation: { operator: '<<' } },
    ]);
  });

  it('lets a constraint share the line of `subject to`, and declarations follow it', () => {
    const model = read('var t: real\nsubject to t <= 1\nvar u: real\nu <= t\nminimize u');
    expect(model.constraints).toHaveLength(2);
    expect(model.objective?.sense).toBe('minimize');
  });

  it.each(['trace', 'real', 'top', 'by', 'to', 'subject', 'inf', 'index', 'format', 'constructor', 'st'])(
    'leaves %s free as a name',
    (name) => {
      const model = read(`param ${name}: real\nvar X: psd[2]\nsubject to\n${name} >= trace(X)`);
      expect(model.constraints[0].relation.left).toMatchObject({ name, role: 'parameter' });
    },
  );

  it.each(['', '\n\n', '# only a comment'])('reads the empty model %j', (text) => {
    expect(read(text)).toMatchObject({ declarations: [], constraints: [] });
  });
});

describe('layout', () => {
  it.each([
    't +\n\n  a <= # why\n 1',
    'sum(x[i]\n  for i in 1..p\n  where i > 1\n) <= 1',
    '(t\n + a\n - b) <= 1',
    '[[t, a],\n [a, b]] >>\n 0',
    'off[i in 1..p]:\n z[i] == 0 =>\n x[i] == 0',
    't <= if k > 1 then\n 1 else\n 2',
  ])('continues %j', (text) => {
    expect(read(PRELUDE + text).constraints).toHaveLength(1);
  });

  it('starts a constraint with a sign or a bracket', () => {
    expect(read(`${PRELUDE}t <= 1\n-t <= 1\n(t) <= 1\n[t, a] <= 1`).constraints).toHaveLength(4);
  });

  it('takes CRLF, a byte-order mark and tabs', () => {
    expect(faults('\uFEFFvar\tt: real\r\nsubject\tto\r\n\tt <= 1 +\r\n 2 # end\r\nu <= 1')).toEqual([
      'unknown-name: u',
    ]);
  });
});
