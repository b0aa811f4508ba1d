import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ModelError, readModel } from '../../src/dsl/index.js';
import { examples, include, models } from './corpus.js';
import { diagnose, PRELUDE, read } from './support.js';

/** Reading either succeeds or gives well-formed diagnostics. */
function expectOrderly(text: string): void {
  try {
    readModel({ file: 'main.spca', text }, include);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    expect(error.diagnostics).not.toHaveLength(0);
    for (const { span, message, help } of error.diagnostics) {
      expect(0 <= span.start && span.start < span.end && span.end <= span.source.text.length).toBe(true);
      expect(help).not.toBe('');
      expect(message + help).not.toMatch(/undefined|NaN|\[object/);
    }
  }
}

describe('only a ModelError comes of', () => {
  it('a mutated model', () => {
    const texts = [...models, ...examples].map(({ text }) => text.match(/\w+|[ ]+|[^]/g) ?? []);
    const piece = fc.oneof(
      fc.constantFrom('', '\n', '"', ...new Set(texts.flat())),
      fc.string({ unit: 'binary' }),
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), piece), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(fc.constantFrom(...texts), fc.array(edits, { minLength: 5 }), (original, trials) => {
        for (const trial of trials) {
          const pieces = [...original];
          for (const [place, removed, added] of trial) pieces.splice(place % pieces.length, removed, added);
          expectOrderly(pieces.join(''));
        }
      }),
    );
  });

  it('a random well-formed constraint', () => {
    const calls = 'sum dot trace diag abs square sqrt min max norm2 quad card eye chol lambda_max sparse_eig';
    const leaves = 'S A P w k c p x y z X W t a 0 1 2 0.5 inf x[1] X[1,1] X[1,:] W[:,1] x[2..k] z["a"]';
    const { formula } = fc.letrec<{ formula: string }>((tie) => {
      const inner = tie('formula');
      const list = fc.array(inner, { minLength: 1, maxLength: 2 }).map((items) => items.join(', '));
      return {
        formula: fc.oneof(
          { maxDepth: 3, depthSize: 'small' },
          fc.constantFrom(...leaves.split(' ')),
          fc.tuple(inner, fc.constantFrom(...'+-*/^'), inner).map((parts) => `(${parts.join(' ')})`),
          fc.tuple(fc.constantFrom(...calls.split(' ')), list).map(([name, items]) => `${name}(${items})`),
          fc.tuple(inner, list).map(([target, items]) => `${target}[${items}]`),
          fc.tuple(list, list).map(([first, second]) => `[[${first}], [${second}]]`),
          inner.chain((text) =>
            fc.constantFrom(`${text}'`, `-${text}`, `[${text}]`, `sum(${text} for i in 1..p)`),
          ),
        ),
      };
    });
    const line = fc
      .tuple(formula, fc.constantFrom('==', '<=', '>=', '>>'), formula)
      .map((parts) => parts.join(' '));
    fc.assert(
      fc.property(formula, fc.array(line, { minLength: 10 }), (objective, lines) => {
        expectOrderly(`${PRELUDE}maximize ${objective}\n${lines.join('\n')}`);
      }),
    );
  });
});

describe('size', () => {
  const many = 20_000;
  const chain = Array.from({ length: 2000 }, (_, i) => `let v${i + 1} = v${i} + v${i}`).join('\n');
  const wide = (inner: string): string => `(${inner}${' and k > 0'.repeat(900)})`;

  it.each([
    ['brackets', `${'('.repeat(many)}t${')'.repeat(many)} <= 1`],
    ['calls', `${'abs('.repeat(many)}t${')'.repeat(many)} <= 1`],
    ['signs', `${'-'.repeat(many)}t <= 1`],
    ['transposes', `t${"'".repeat(many)} <= 1`],
    ['powers', `t <= 1${'^1'.repeat(many)}`],
    ['ifs', `t <= ${'if k > 0 then 1 else '.repeat(many)}0`],
    ['nots', `t <= if ${'not '.repeat(many)}k > 0 then 1 else 0`],
    ['terms', `t${' + t'.repeat(many)} <= 1`],
    ['conditions', `[i in 1..p where ${wide(wide(wide('k > 0')))}]: t <= 1`],
    ['lets', `let v0 = abs(t)\n${chain}`],
  ])('too many %s are one diagnostic', (_, text) => {
    expect(diagnose(PRELUDE + text).map(({ code }) => code)).toEqual(['too-deep']);
  });

  it('allows a sum of 900 terms, 90 brackets and a long vector', () => {
    const lines = [
      `t${' + abs(x[1])'.repeat(900)} <= 1`,
      `${'abs('.repeat(90)}t${')'.repeat(90)} <= 1`,
      `x <= [1${', 1'.repeat(many)}]`,
    ];
    expect(read(PRELUDE + lines.join('\n')).constraints).toHaveLength(3);
  });

  it.each([
    ['lines', '(a\n'.repeat(2000)],
    ['faults on one line', ';'.repeat(2000)],
  ])('keeps the message short for many bad %s', (_, text) => {
    expect(diagnose(text)).toHaveLength(2000);
    expect(() => read(text)).toThrow(/^[^]{1,30000}\.\.\. and 1950 more$/);
  });

  it('reports one of many missing commas', () => {
    expect(diagnose(`let v = [${'1 1, '.repeat(many)}1]`).map(({ code }) => code)).toEqual(['syntax']);
  });
});
