/** A certificate, as it is stored. docs/certificates.md specifies it. Features are numbered from 1. */
import { createHash } from 'node:crypto';
import { endianness } from 'node:os';
import type { InputOptions } from '../data/input-options.js';
import type { Table } from '../data/table.js';

export const FORMAT = 'spca-certificate';
export const VERSION = 1;

/** It is read as one string, and V8 allows no longer one. */
export const LARGEST_FILE = 2 ** 29 - 24;

export const MATRIX_KINDS = ['correlation', 'covariance', 'symmetric', 'rectangular'] as const;
export type MatrixKind = (typeof MATRIX_KINDS)[number];

export interface Certificate {
  readonly format: typeof FORMAT;
  readonly version: typeof VERSION;
  readonly data: {
    readonly sha256: string;
    readonly rows: number;
    readonly columns: number;
    readonly read: InputOptions;
  };
  readonly problem: Problem;
  readonly components: readonly Claim[];
}

export interface Problem {
  readonly matrix: MatrixKind;
  readonly required: readonly number[];
  readonly forbidden: readonly number[];
}

/** This vector reaches `objective`, and no allowed one passes `bound`. */
export interface Claim {
  /** One size; for a rectangular matrix, that of the rows and that of the columns. */
  readonly k: readonly number[];
  readonly support: readonly number[];
  readonly loadings: readonly number[];
  readonly objective: number;
  readonly bound: number;
  readonly proof: Proof;
}

export type Proof =
  | { readonly kind: 'trace' | 'spectrum' }
  | { readonly kind: 'tree'; readonly steps: readonly Step[] }
  | Dual
  | Split;

export interface Split {
  readonly kind: 'split';
  readonly vectors: readonly (readonly number[])[];
  readonly rest: number;
  readonly proof: Proof;
}

export interface Dual {
  readonly kind: 'dual';
  readonly rho: number;
  readonly lambda: number;
  readonly weights: readonly number[];
}

/** Weights are single-precision numbers, little-endian, in base64: one for each undecided feature, in order. */
export type Step =
  | readonly ['threshold', threshold: number]
  | readonly ['branch' | 'include', feature: number]
  | readonly ['peel', weights: string, dropped: readonly number[]]
  | readonly ['close', weights?: string];

/** The certificate does not prove what it claims. */
export class Rejection extends Error {
  override readonly name = 'Rejection';
}

/** Every test states what must hold, so that one which meets a NaN fails. */
export function demand(holds: boolean, otherwise: string): asserts holds {
  if (!holds) throw new Rejection(otherwise);
}

export function littleEndian(numbers: Float32Array | Float64Array): Buffer {
  const bytes = Buffer.from(numbers.buffer, numbers.byteOffset, numbers.byteLength);
  if (endianness() === 'LE') return bytes;
  return numbers instanceof Float32Array ? Buffer.from(bytes).swap32() : Buffer.from(bytes).swap64();
}

/** Of the numbers and not the file, so that the table may be saved again in any format. */
export function hashOf({ entries }: Table): string {
  const hash = createHash('sha256');
  const part = 2 ** 24;
  for (let at = 0; at < entries.length; at += part)
    hash.update(littleEndian(entries.subarray(at, at + part)));
  return hash.digest('hex');
}
