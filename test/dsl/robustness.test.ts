import { describe, expect, it } from 'vitest';
import { diagnose, PRELUDE, read } from './support.js';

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
