import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatDirected, formatGap, formatLoading, formatShare } from '../../src/cli/numbers.js';
import { ProgressLine } from '../../src/cli/progress.js';
import { formatBound } from '../../src/cli/summary.js';
import { formatVariable } from '../../src/cli/variables.js';

describe('numbers', () => {
  it('rounds in the direction asked, by at most one place', () => {
    fc.assert(
      fc.property(fc.double({ min: -1e300, max: 1e300, noNaN: true }), (value) => {
        const [lower, upper] = ['down', 'up'].map((direction) => Number(formatDirected(value, direction)));
        expect(lower).toBeLessThanOrEqual(value);
        expect(upper).toBeGreaterThanOrEqual(value);
        expect(upper - lower).toBeLessThanOrEqual(2e-6 * Math.abs(value));
      }),
    );
  });

  it('rounds a bound away from the objective', () => {
    expect(formatBound({ objective: 2, bound: 2.00000001 })).toBe('2.000001');
    expect(formatBound({ sense: 'minimize', objective: -2, bound: -2.00000001 })).toBe('-2.000001');
    expect(formatBound({ objective: 9, bound: 9.9999991 })).toBe('10');
  });

  it('never rounds something to nothing, or a part to the whole', () => {
    expect([2 / 501, 1e-9, 0.99999, 1].map(formatShare)).toEqual(['0.399%', '1e-7%', '>99.9%', '100%']);
    expect([0, 9.01e-7, 0.12341].map(formatGap)).toEqual(['0', '9.1e-7', '12.4%']);
    expect([-0.6, 2e-7].map(formatLoading)).toEqual(['-0.6000', '2.0e-7']);
  });
});

it('lists a large matrix by its largest entries', () => {
  const entries = [1, 2, 3, 4, 5, 6, 7].map((at) => [at, at, at]);
  expect(formatVariable('X', { rows: 3000, columns: 3000, entries })).toMatch(
    /^X: 7 non-zeros of 3000 x 3000\n +7, 7 +7\n[^]*and 2 more/,
  );
});

describe('the progress line', () => {
  function written(isTTY, seconds) {
    const writes = [];
    const line = new ProgressLine({ isTTY, columns: 36, write: (text) => writes.push(text) });
    line.update({ objective: 2, bound: 4, gap: 0.5, nodes: 1000, seconds });
    line.clear();
    return writes;
  }

  it('fits the terminal, and is cleared', () => {
    expect(written(true, 2)).toEqual(['\r\x1b[K2.0 s  best 2  bound 4  gap 50%  10', '\r\x1b[K']);
  });

  it('is absent from short searches, and from pipes', () => {
    expect([...written(true, 0.4), ...written(false, 2)]).toEqual([]);
  });
});
