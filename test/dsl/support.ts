import { expect } from 'vitest';
import { ModelError, readModel, textOf } from '../../src/dsl/index.js';
import type { Diagnostic, Expression, Model } from '../../src/dsl/index.js';
import { PRELUDE } from './prelude.js';

export { PRELUDE };

type Files = Readonly<Record<string, string>>;

export function read(text: string, files: Files = {}): Model {
  return readModel({ file: 'main.spca', text }, (file) =>
    Object.hasOwn(files, file) ? { file, text: files[file] } : undefined,
  );
}

export function diagnose(text: string, files: Files = {}): readonly Diagnostic[] {
  try {
    read(text, files);
    return [];
  } catch (error) {
    if (error instanceof ModelError) return error.diagnostics;
    throw error;
  }
}

/** Each diagnostic as `code: the text under its carets`. */
export function faults(text: string, files: Files = {}): string[] {
  return diagnose(text, files).map(({ code, span }) => `${code}: ${textOf(span)}`);
}

export function expression(text: string): Expression {
  const last = read(`${PRELUDE}let probe = ${text}`).declarations.at(-1);
  if (last?.kind !== 'definition') throw new Error('the probe was not declared');
  return last.body;
}

/** After the prelude, `text` has exactly one fault, under `marked`, whose message or help holds `words`. */
export function expectFault(text: string, marked: string, words: string): void {
  const diagnostics = diagnose(PRELUDE + text);
  expect(diagnostics.map(({ span }) => textOf(span))).toEqual([marked]);
  expect(`${diagnostics[0].message}\n${diagnostics[0].help}`).toContain(words);
}
