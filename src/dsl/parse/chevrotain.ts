import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type * as Chevrotain from 'chevrotain';

// The package's entry point loads some 650 lodash-es modules, which adds 0.3 s to every command.
// It also ships the same library as one file, which its `exports` map does not list.
const entry = pathToFileURL(createRequire(import.meta.url).resolve('chevrotain'));
const bundle = (await import(new URL('../chevrotain.mjs', entry).href)) as typeof Chevrotain;

export const CstParser: typeof Chevrotain.CstParser = bundle.CstParser;
export const Lexer: typeof Chevrotain.Lexer = bundle.Lexer;
export const createToken: typeof Chevrotain.createToken = bundle.createToken;
export const tokenMatcher: typeof Chevrotain.tokenMatcher = bundle.tokenMatcher;
