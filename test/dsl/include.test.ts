import { expect, it } from 'vitest';
import { placeOf, readModel, textOf } from '../../src/dsl/index.js';
import { diagnose, faults, read } from './support.js';

const SHARED = 'param S: symmetric[p]\nvar z: binary[p]\n';
const files = { 'cut.spca': `${SHARED}subject to\n  cut: sum(z) >= 1\n` };

it('splices a file in at its place, once', () => {
  const text = `${SHARED}subject to\nfirst: z[1] == 1\ninclude "cut.spca"\ninclude "cut.spca"\nlast: z[2] == 1`;
  const { constraints, declarations } = read(text, files);
  expect(constraints.map(({ name }) => name)).toEqual(['first', 'cut', 'last']);
  expect(declarations.map(({ name }) => name)).toEqual(['S', 'z']);
});

it('lets the includer declare after the include', () => {
  expect(read(`include "cut.spca"\n${SHARED}`, files).declarations).toHaveLength(2);
});

it('tells the resolver which file asks', () => {
  const asked: string[] = [];
  readModel({ file: 'main.spca', text: 'include "a.spca"' }, (path, from) => {
    asked.push(`${path} from ${from.file}`);
    return { file: `lib/${path}`, text: path === 'a.spca' ? 'include "b.spca"' : '' };
  });
  expect(asked).toEqual(['a.spca from main.spca', 'b.spca from lib/a.spca']);
});

it('makes a symmetric matrix psd if either file does', () => {
  const symmetric = { 'x.spca': 'var X: symmetric[3]' };
  for (const text of ['var X: psd[3]\ninclude "x.spca"', 'include "x.spca"\nvar X: psd[3]']) {
    expect(read(text, symmetric).declarations).toMatchObject([{ type: { base: 'psd' } }]);
  }
});

it('keeps the bounds and the default that only one file gives', () => {
  const bare = { 'k.spca': 'param k: integer' };
  const full = 'param k: integer in [1, 9] = 5\n';
  for (const text of [`${full}include "k.spca"`, `include "k.spca"\n${full}`]) {
    expect(read(text, bare).declarations).toMatchObject([
      { bounds: { upper: { value: 9 } }, fallback: { value: 5 } },
    ]);
  }
});

it.each([
  ['var u: real[3]', 'var u: real[4]', 'as a variable of type `real[3]`'],
  ['var u: real', 'var u: binary', 'as a variable of type `real`'],
  ['var u: real', 'param u: real', 'as a variable'],
  ['var u: real in [0, 1]', 'var u: real in [0, 2]', 'with other bounds'],
  ['param u: real = 1', 'param u: real = 2', 'with another default'],
  ['var u: real', 'param c: real\nvar u: real in [0, c]', 'without the bounds given here'],
  ['let u = 1', 'let u = 1', 'already a definition, from main.spca:1:5'],
  ['var u: real', 'var u: real\nvar u: real', 'already a variable'],
])('refuses %j with %j', (main, part, words) => {
  const diagnostics = diagnose(`${main}\ninclude "part.spca"`, { 'part.spca': part });
  expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining(words)]);
});

it('needs a `subject to` in each file', () => {
  const text = 'var t: real\nsubject to\ninclude "part.spca"';
  expect(faults(text, { 'part.spca': 't <= 1' })).toEqual(['missing-subject-to: t <= 1']);
  expect(faults('include "cut.spca"\nz[1] == 1', files)).toEqual(['missing-subject-to: z[1] == 1']);
});

it('orders diagnostics across files', () => {
  const diagnostics = diagnose('let a = u\ninclude "part.spca"\nlet c = 1;', {
    'part.spca': '\n\n\n\nlet b = v',
  });
  expect(diagnostics.map(({ span }) => placeOf(span))).toEqual([
    'main.spca:1:9',
    'part.spca:5:9',
    'main.spca:3:10',
  ]);
});

it('refuses a missing file, another kind of file and a cycle', () => {
  const cyclic = { 'a.spca': 'include "b.spca"', 'b.spca': 'include "a.spca"', 'data.csv': '' };
  const diagnostics = diagnose('include "gone.spca"\ninclude "data.csv"\ninclude "a.spca"', cyclic);
  expect(diagnostics.map(({ span, message }) => [textOf(span), message])).toEqual([
    ['"gone.spca"', 'cannot find "gone.spca"'],
    ['"data.csv"', '"data.csv" is not a model file'],
    ['"a.spca"', 'the includes form a cycle: a.spca -> b.spca -> a.spca'],
  ]);
});

it('stops an endless chain of includes', () => {
  const text = 'include "next.spca"';
  expect(() =>
    readModel({ file: 'main.spca', text }, (path, from) => ({ file: `${from.file}/${path}`, text })),
  ).toThrow('includes are nested more than 32 deep');
});
