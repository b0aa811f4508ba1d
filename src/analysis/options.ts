/** Options may come from untyped code or from the command line, so each is checked when it is used. */
import { availableParallelism } from 'node:os';
import type { NativeSettings } from '../backends/native.js';
import { INPUT_KEYS } from '../data/input-options.js';
import { InputError } from './input-error.js';
import { threadWorkforce } from './jobs/threads.js';
import type { Workforce } from './jobs/trades.js';
import type { Method, SolverOptions } from './types.js';

export const METHODS: readonly Method[] = ['exact', 'relax', 'greedy', 'tpm', 'sort', 'swap'];
export const BACKENDS = ['auto', 'native', 'highs', 'glpk', 'scs', 'sdp', 'csdp'] as const;
export const CUTS = ['tree', 'theorem5'] as const;
export const SCALES = ['correlation', 'covariance'] as const;
export const DEFAULT_GAP = 1e-6;

export const SOLVER_KEYS = [
  'method',
  'backend',
  'recognition',
  'cuts',
  'rounds',
  'seed',
  'gap',
  'timeLimit',
  'threads',
  'cluster',
  'signal',
  'onProgress',
];
export const PARAMETER_KEYS = ['data', 'cor', 'cov', 'set', ...INPUT_KEYS];

/** The key under which a caller hands in a workforce, in place of threads. As a symbol it is no public option. */
export const WORKFORCE = Symbol('workforce');

export type Solver = SolverOptions &
  Pick<NativeSettings, 'groundwork' | 'onProof'> &
  Required<Omit<SolverOptions, 'cuts' | 'rounds' | 'cluster' | 'signal' | 'onProgress'>> & {
    /** Who takes the jobs of a long solve. Without one, this thread does. */
    readonly workforce?: Workforce;
  };

export function invalid(subject: string, expected: string, value: unknown): InputError {
  return new InputError(`${subject} must be ${expected}, but it is ${describe(value)}.`);
}

function describe(value: unknown): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'number' || typeof value === 'boolean' || value === null) return String(value);
  return Array.isArray(value) ? 'an array' : `of type ${typeof value}`;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A misspelt option would otherwise be ignored, and the answer be to another question. */
export function checkKeys(options: unknown, known: readonly string[]): void {
  if (!isRecord(options)) throw invalid('the options', 'an object', options);
  const unknown = Object.keys(options).find((key) => !known.includes(key) && options[key] !== undefined);
  if (unknown !== undefined) {
    throw new InputError(
      `there is no option ${JSON.stringify(unknown)}. The options are ${known.join(', ')}.`,
    );
  }
}

export function checkChoice(subject: string, value: unknown, choices: readonly string[]): void {
  if (value !== undefined && !choices.some((choice) => choice === value)) {
    throw invalid(subject, `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`, value);
  }
}

export function checkSwitch(subject: string, value: unknown): void {
  if (value !== undefined && typeof value !== 'boolean') throw invalid(subject, 'true or false', value);
}

export function checkPath(subject: string, value: unknown): void {
  if (value !== undefined && (typeof value !== 'string' || value === ''))
    throw invalid(subject, 'a path', value);
}

export function checkCount(subject: string, value: unknown): void {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < 1) {
    throw invalid(subject, 'a positive integer (1, 2, 3, ...)', value);
  }
}

/** The solver's options, checked, with their defaults. */
export function solverOf(options: SolverOptions & { readonly [WORKFORCE]?: Workforce }): Solver {
  const { method = 'exact', backend = 'auto', gap = DEFAULT_GAP, timeLimit = Infinity } = options;
  const {
    threads = availableParallelism(),
    recognition = true,
    cuts,
    rounds,
    seed = 1,
    signal,
    onProgress,
  } = options;
  checkChoice('the method', method, METHODS);
  checkChoice('the back end', backend, BACKENDS);
  checkSwitch('recognition', recognition);
  checkChoice('the kind of cuts', cuts, CUTS);
  if (rounds !== undefined && !(Number.isInteger(rounds) && rounds >= 0)) {
    throw invalid('the number of rounds', 'a whole number (0, 1, 2, ...)', rounds);
  }
  if (typeof seed !== 'number' || seed >>> 0 !== seed)
    throw invalid('the seed', 'a whole number from 0 to 4294967295', seed);
  checkCount('the number of threads', threads);
  if (typeof gap !== 'number' || !(gap >= 0 && gap < 1)) {
    throw invalid('the gap', 'a number from 0 up to but not including 1 (0.01 is 1%)', gap);
  }
  if (typeof timeLimit !== 'number' || !(timeLimit >= 0)) {
    throw invalid('the time limit', 'a number of seconds, 0 or more', timeLimit);
  }
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') {
    throw invalid('signal', 'an AbortSignal', signal);
  }
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw invalid('onProgress', 'a function', onProgress);
  }
  const workforce = options[WORKFORCE] ?? (threads > 1 ? threadWorkforce(threads) : undefined);
  return {
    method,
    backend,
    recognition,
    cuts,
    rounds,
    seed,
    gap,
    timeLimit,
    threads,
    signal,
    onProgress,
    workforce,
  };
}
