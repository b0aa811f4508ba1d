/** Solves one model in several ways, and holds every claim against the truth and against the other claims. */
import { InputError, solve, type SolveOptions, type SolveResult } from '../../src/index.js';
import type { Case } from './case.js';
import { FAMILIES } from './generate.js';

/** A score may be off by this share of 1 + its size: the gap of 1e-6, and the solvers' tolerances. */
const SCORE_TOLERANCE = 2e-5;

const TIME_LIMIT = 5;

export const DECIDED = ['optimal', 'infeasible', 'unbounded'] as const;
/** `refused` is the compiler's diagnostic, and `gave up` a back end's message. */
export const UNDECIDED = ['feasible', 'limit', 'gave up', 'refused'] as const;
export type Ending = (typeof DECIDED)[number] | (typeof UNDECIDED)[number] | 'error';

/** The best score lies from `least` to `most`, on the word of `source`. */
interface Claim {
  readonly source: string;
  readonly least: number;
  readonly most: number;
}

export interface Run extends Claim {
  readonly ending: Ending;
  readonly backend?: string | null;
  readonly message?: string;
  readonly faults: string[];
}

const BACKENDS = ['highs', 'sdp', 'glpk', 'scs'] as const;

/** CSDP is a new process for each node, so it joins only one round of the families in this many. */
const ROUNDS_PER_CSDP = 12;

/** A general model goes to each back end. An edited one takes its own route, and two back ends by turns. */
export function waysFor({ edit }: Case, seed: number, hasCsdp = false): SolveOptions[] {
  const round = Math.floor(seed / FAMILIES.length);
  const more = hasCsdp && round % ROUNDS_PER_CSDP === 0 ? [{ backend: 'csdp' } as const] : [];
  if (edit === undefined) return [...BACKENDS.map((backend) => ({ backend })), ...more];
  const [first, second] = [1, 2].map((step) => BACKENDS[(round + step) % BACKENDS.length]);
  return [{}, { backend: first }, { backend: second, recognition: false }, ...more];
}

const isAbove = (value: number, limit: number): boolean =>
  value > limit &&
  !(
    value - limit <= SCORE_TOLERANCE * (1 + Math.min(Math.abs(value), Math.abs(limit))) &&
    value - limit < Infinity
  );

function read({ factor, scoreOf }: Case, { status, objective, bound, variables }: SolveResult) {
  if (status === 'infeasible') return { least: -Infinity, most: -Infinity, faults: [] };
  if (status === 'unbounded') return { least: Infinity, most: Infinity, faults: [] };
  const least = objective === null ? -Infinity : objective * factor;
  const most = bound === null ? Infinity : bound * factor;
  const score = objective === null ? -Infinity : scoreOf(variables);
  const faults = [];
  if (score === -Infinity && objective !== null)
    faults.push(`breaks the model at ${JSON.stringify(variables)}`);
  else if (isAbove(score, least) || isAbove(least, score))
    faults.push(`reports ${least} for a point worth ${score}`);
  if (status === 'optimal' && isAbove(most, least))
    faults.push(`calls ${least} optimal, under a bound of ${most}`);
  return { least, most, faults };
}

async function run(model: Case, way: SolveOptions, solver: typeof solve): Promise<Run> {
  const source = `${way.backend ?? 'auto'}${way.recognition === false ? ' without recognition' : ''}`;
  try {
    const result = await solver({ text: model.text }, { data: model.data, timeLimit: TIME_LIMIT, ...way });
    return { source, ending: result.status, backend: result.backend, ...read(model, result) };
  } catch (error) {
    const { message } = error as Error;
    const silent = { source, least: -Infinity, most: Infinity, message, faults: [] };
    if (error instanceof InputError) {
      if (error.diagnostics.length > 0 && model.edit !== undefined) return { ...silent, ending: 'refused' };
      if (/found no (bound|point)|not accurate enough/.test(message)) return { ...silent, ending: 'gave up' };
    }
    return { ...silent, ending: 'error', faults: [`fails: ${message}`] };
  }
}

export async function compare(model: Case, ways: SolveOptions[], solver = solve) {
  const runs: Run[] = [];
  for (const way of ways) runs.push(await run(model, way, solver));
  const claims: Claim[] = [{ source: 'enumeration', least: model.least, most: model.most }, ...runs];
  const disagreements = [
    ...runs.flatMap(({ source, faults }) => faults.map((fault) => `${source} ${fault}`)),
    ...claims.flatMap((high) =>
      claims
        .filter((low) => isAbove(high.least, low.most))
        .map((low) => `${high.source} reaches ${high.least}, but ${low.source} allows only ${low.most}`),
    ),
  ];
  return { runs, disagreements };
}

/** Whether enumeration alone gives the answer. */
export const isKnown = ({ least, most }: Case): boolean => most <= least + 1e-9;
