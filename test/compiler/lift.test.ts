import { describe, expect, it } from 'vitest';
import { bind } from '../../src/compiler/compile.js';
import { lift } from '../../src/compiler/lift/lift.js';
import { textOf } from '../../src/dsl/diagnostic.js';
import { printModel } from './print-model.js';
import { bindings, compileText, edited, read, routeOf, shipped, SIGMA } from './support.js';

function lifted(text: string) {
  const step = lift.apply(bind(read(text), bindings({ Sigma: SIGMA, k: 4 })));
  if (step.kind !== 'rewritten') throw new Error(step.summary);
  return step.instance.model;
}

const lines = (text: string) => text.trim().replace(/^ +/gm, '');

describe('the lift', () => {
  it('turns (1) into (5), which is a model in its own right', () => {
    const text = printModel(lifted(shipped('sparse-pca')));
    expect(text).toBe(
      lines(`
        param Sigma: symmetric[p]
        param k: integer
        var X: psd[p]
        var z: binary[p]
        maximize dot(Sigma, X)
        subject to
        unit: trace(X) == 1
        sparse: sum(z) <= 4
        sparse[i in 1..p, j in 1..p]: abs(X[i, j]) <= (if i == j then 1 else 0.5) * z[i]
        sparse[i in 1..p]: sum(abs(X[i, j]) for j in 1..p) <= 2 * z[i]`),
    );
    const withDistinctNames = text.replace(/^sparse/gm, (name, offset) => name + offset);
    expect(routeOf(withDistinctNames).problem.cardinality).toBe(4);
  });

  it('points each new row at the constraint that it came from', () => {
    const sources = lifted(shipped('sparse-pca')).constraints.map(({ span }) => textOf(span));
    expect(sources).toEqual(['unit: norm2(x) == 1', ...Array(3).fill('sparse: card(x) <= k')]);
  });

  it('carries the rest of the model along, and drops what is redundant', () => {
    const model = lifted(
      edited('marked', {
        variables: 'var x: real[p] in [-2, 2]\nvar z: binary[p]\nvar X: real in [0, 1]\nlet size = norm2(x)',
        objective: 'maximize 3 * (quad(x, Sigma + eye(p)) - X)',
        length: 'size <= 2',
        extra: 'paid: z[1] <= X',
      }),
    );
    expect(printModel(model)).toBe(
      lines(`
        param Sigma: symmetric[p]
        param k: integer
        var z: binary[p]
        var X: real in [0, 1]
        param W: symmetric[p]
        var X2: psd[p]
        maximize dot(W, X2) + (3 * -X)
        subject to
        trace(X2) <= 4
        link[i in 1..p, j in 1..p]: abs(X2[i, j]) <= (if i == j then 4 else 2) * z[i]
        link[i in 1..p]: sum(abs(X2[i, j]) for j in 1..p) <= 8 * z[i]
        paid: z[1] <= X
        sum(z) <= k`),
    );
    expect(model.objective?.expression.curvature).toBe('affine');
  });

  it('is reported as exact, or as skipped', () => {
    const effects = (name: string) =>
      compileText(shipped(name)).passes.map((pass) => `${pass.name} ${pass.effect}`);
    expect(effects('sparse-pca')).toEqual(['bind exact', 'lift exact', 'recognise exact']);
    expect(effects('misdo')).toEqual(['bind exact', 'lift skipped', 'recognise exact']);
  });
});
