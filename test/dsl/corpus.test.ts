import { expect, it } from 'vitest';
import { functions } from '../../src/dsl/check/functions.js';
import { readModel } from '../../src/dsl/index.js';
import { examples, include, models, reference } from './corpus.js';

it('finds the models and the examples', () => {
  expect(models.length).toBeGreaterThanOrEqual(3);
  expect(examples.length).toBeGreaterThanOrEqual(5);
});

it.each([...models, ...examples])('reads $file', (source) => {
  expect(readModel(source, include).declarations).not.toHaveLength(0);
});

it.each(Object.keys(functions))('documents %s', (name) => {
  expect(reference).toContain(`\`${name}(`);
});

it('prints the diagnostic that the reference shows', () => {
  const shown = /^```text\n([^]*?)\n```/m.exec(reference)?.[1];
  const text = 'param Sigma: symmetric[p]\nvar x: real[p]\nmaximize quad(x, Sigam)';
  expect(shown).toContain('error');
  expect(() => readModel({ file: 'model.spca', text })).toThrow(shown);
});
