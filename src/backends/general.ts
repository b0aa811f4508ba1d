/** A conic problem on any back end: the layers that the back end needs, put together. It blocks its thread. */
import { Workspace } from '../linalg/workspace.js';
import type { CutKind } from '../oracle/cuts/cut-oracle.js';
import { constantOf, isLinear, type ConicProblem } from '../problem/conic.js';
import { copyOf, impliedBox, largestValue } from '../problem/propagation.js';
import { NOTHING_KNOWN, type ConicOutcome } from '../problem/result.js';
import { BackendError, type Backend } from './backend.js';
import { EigenvalueCuts } from './cuts/eigenvalue-cuts.js';
import { LargeM } from './cuts/large-m.js';
import { Separation } from './cuts/separation.js';
import { branchAndBound } from './layers/branch-and-bound.js';
import { CutLoop, type Refined } from './layers/cut-loop.js';
import { extendedForm } from './layers/extended-form.js';
import { Ledger, RESOLUTION } from './layers/ledger.js';
import { type Escape, escapeOf, LEAST_SLOPE } from './layers/recession.js';
import { scale, scaleToBox, type Scaling } from './layers/scaling.js';
import { openCheckingWideRows } from './layers/wide-rows.js';

/** An objective below this share of its unit is too near the solvers' tolerances to be trusted. */
const SMALL_OBJECTIVE = 2 ** -7;

/** A problem is solved again only in a unit that is this much finer. */
const WORTHWHILE_REFINEMENT = 16;

/** Units are guesses, so however large they are, no objective above this in the user's terms counts as zero. */
const COARSEST_RESOLUTION = 3e-7;

/** A solve that has a bound, and gives up for lack of a point. */
class NoPoint extends BackendError {}

export interface GeneralSettings {
  readonly gap: number;
  /** On the clock of `performance.now()`. */
  readonly deadline: number;
  readonly cuts: CutKind;
  /** The most rounds of eigenvector cuts. */
  readonly rounds?: number;
  /** A point to try first. */
  readonly start?: Float64Array;
  /** Receives what would be the outcome if the solve were stopped now. */
  readonly onChange?: (outcome: () => ConicOutcome, hasNewPoint: boolean) => void;
}

export async function solveConic(
  problem: ConicProblem,
  backend: Backend,
  settings: GeneralSettings,
): Promise<ConicOutcome> {
  const workspace = problem.blocks.length > 0 ? Workspace.acquire() : undefined;
  let outcome: ConicOutcome;
  try {
    const blocks = problem.blocks.map(
      (block) => new EigenvalueCuts(workspace!, block, problem, settings.cuts),
    );
    outcome = await solveWithBlocks(problem, blocks, backend, settings);
  } finally {
    workspace?.release();
  }
  if (outcome.status !== 'unbounded') return outcome;

  // A ray makes a problem unbounded only if the problem has a point.
  const feasible = outcome.point !== undefined;
  const { status } = feasible
    ? outcome
    : await solveConic({ ...problem, objective: constantOf(0) }, backend, {
        ...settings,
        onChange: undefined,
      });
  const { nodes, cuts } = outcome;
  return {
    ...NOTHING_KNOWN,
    nodes,
    cuts,
    status: status === 'infeasible' || status === 'limit' ? status : 'unbounded',
  };
}

async function solveWithBlocks(
  given: ConicProblem,
  blocks: readonly EigenvalueCuts[],
  backend: Backend,
  settings: GeneralSettings,
): Promise<ConicOutcome> {
  const bounded = {
    ...given,
    ...copyOf(given),
    constraints: given.constraints.concat(blocks.map((block) => block.nonEmpty)),
  };
  for (const { level, ceiling } of blocks) bounded.upper[level] = Math.min(bounded.upper[level], ceiling);
  for (const column of given.integers) {
    bounded.lower[column] = Math.ceil(bounded.lower[column] - 1e-9) + 0;
    bounded.upper[column] = Math.floor(bounded.upper[column] + 1e-9) + 0;
  }
  const reach = impliedBox(bounded.constraints, bounded.integers, bounded);
  if (!reach) return { ...NOTHING_KNOWN, status: 'infeasible' };

  let scaling = scale(bounded, reach);
  let outcome = await solveScaled(scaling, blocks, backend, settings).catch(async (error: unknown) => {
    const wider = error instanceof NoPoint && scaleToBox(scaling, bounded, reach);
    if (!wider) throw error;
    // In such coarse units only a point that passes in the first ones is believed, and only against the first bound.
    const { point } = await solveScaled(wider, blocks, backend, { ...settings, onChange: undefined }).catch(
      ifGivenUp,
    );
    if (!point) throw error;
    return solveScaled(scaling, blocks, backend, { ...settings, start: point });
  });
  // The first units come from the coefficients alone. An answer that is tiny in them shows that they were too large.
  while (outcome.point && Math.abs(outcome.objective) < SMALL_OBJECTIVE * scaling.objectiveUnit) {
    const finer = scale(bounded, reach, outcome.point);
    if (finer.objectiveUnit * WORTHWHILE_REFINEMENT > scaling.objectiveUnit) break;
    // What the coarse solve proved stands. What a solver reported holds only to its resolution.
    const doubt = outcome.boundKind === 'proved' ? 0 : RESOLUTION * scaling.objectiveUnit;
    const coarse = { ...outcome, bound: outcome.bound + doubt, resolution: 0 };
    const fine = await solveScaled(finer, blocks, backend, {
      ...settings,
      start: outcome.point,
      onChange: (latest, hasNewPoint) => settings.onChange?.(() => merged(coarse, latest()), hasNewPoint),
    }).catch(ifGivenUp);
    [scaling, outcome] = [finer, merged(coarse, fine)];
  }
  // Where no finer units exist, a figure may be large in the user's terms and still be the solver's noise.
  const noise = RESOLUTION * scaling.objectiveUnit;
  const size = Math.abs(outcome.bound);
  const isNoise = outcome.boundKind === 'reported' && size > 3 * COARSEST_RESOLUTION && size < noise;
  if (!isNoise) return outcome;
  return { ...outcome, bound: Math.min(outcome.bound + noise, largestValue(given.objective, reach)) };
}

/** A solve in finer units may lose the point, by a stricter check, or end before it has a bound. */
function merged(coarse: ConicOutcome, fine: ConicOutcome): ConicOutcome {
  const { point, objective } = fine.point ? fine : coarse;
  const isSound = fine.status !== 'infeasible' && fine.status !== 'unbounded';
  const { bound, boundKind } = isSound && fine.bound <= coarse.bound ? fine : coarse;
  return {
    status: fine.point || fine.status === 'limit' ? fine.status : 'feasible',
    point,
    objective,
    bound: Math.max(bound, objective),
    boundKind,
    nodes: coarse.nodes + fine.nodes,
    cuts: coarse.cuts + fine.cuts,
    resolution: fine.resolution,
  };
}

function ifGivenUp(error: unknown): ConicOutcome {
  if (error instanceof BackendError) return { ...NOTHING_KNOWN, status: 'feasible' };
  throw error;
}

async function solveScaled(
  { problem, units, objectiveUnit }: Scaling,
  blocks: readonly EigenvalueCuts[],
  backend: Backend,
  { gap, deadline, rounds, start, onChange }: GeneralSettings,
): Promise<ConicOutcome> {
  for (const block of blocks) block.levelUnit = units[block.level];
  const unscaled = (point?: Float64Array): Float64Array | undefined =>
    point && units.map((unit, column) => unit * point[column]);
  const isOwnBound = (): boolean => ledger.proved && problem.integers.length === 0;
  const outcomeOf = (status: ConicOutcome['status']): ConicOutcome => ({
    status,
    objective: ledger.objective * objectiveUnit,
    bound: Math.max(ledger.bound, ledger.objective) * objectiveUnit,
    boundKind: isOwnBound() && !problem.isApproximate ? 'proved' : 'reported',
    nodes: ledger.nodes,
    cuts: ledger.cuts,
    resolution: Math.min(RESOLUTION * objectiveUnit, COARSEST_RESOLUTION),
    point: unscaled(ledger.point),
    guess: unscaled(ledger.point ? undefined : ledger.guess),
  });
  const ledger: Ledger = new Ledger(problem, blocks, { gap, deadline }, (hasNewPoint) =>
    onChange?.(() => outcomeOf('limit'), hasNewPoint),
  );
  if (start) ledger.offer(start.map((value, column) => value / units[column]));

  const status = await search(problem, blocks, backend, ledger, rounds);
  if (status === 'unbounded' && ledger.bound === Infinity) return outcomeOf('unbounded');
  if (ledger.isClosed) return outcomeOf(ledger.point ? 'optimal' : 'infeasible');
  if (status === 'limit' || ledger.isLate) return outcomeOf('limit');
  if (ledger.point && ledger.bound < Infinity) return outcomeOf('feasible');
  // A method that stalls short of a feasible point has still proved its bound, and its last try can be rounded.
  if (ledger.guess && ledger.bound < Infinity && isOwnBound()) return outcomeOf('limit');
  throw ledger.bound < Infinity
    ? new NoPoint(
        `${backend.name} found no point that meets the constraints accurately enough. Try another --backend, or units that bring the data nearer to 1.`,
      )
    : new BackendError(
        `${backend.name} found no bound on the objective, which may be unbounded or have its optimum very far out. Give the variables bounds, or try another --backend.`,
      );
}

async function search(
  given: ConicProblem,
  blocks: readonly EigenvalueCuts[],
  backend: Backend,
  ledger: Ledger,
  rounds?: number,
): Promise<Refined['status']> {
  const { cones } = backend.capabilities;
  // Theorem 5 needs about one cut for each support: too many to search afresh for each, so one tree takes them all.
  const needsOneTree =
    blocks.some(({ kind }) => kind === 'theorem5') || new LargeM(given).constraints.size > 0;
  const branches = backend.capabilities.integers && !needsOneTree;
  const problem = cones.includes('rotated') ? given : extendedForm(given);
  const { constraints, integers, objective } = problem;
  const implied = impliedBox(constraints, integers, problem);
  if (!implied || problem.names.length === 0) {
    // Without columns there is one point to try, and nothing for a solver to do.
    if (implied) ledger.offer(new Float64Array());
    ledger.lower(ledger.objective, false);
    return 'closed';
  }
  // Implied bounds are a first outer approximation. A solver that holds the whole problem finds its own.
  const isWhole =
    (branches || integers.length === 0) &&
    constraints.every(({ cone, lazy }) => cones.includes(cone) && !lazy);
  const box = isWhole ? problem : implied;
  const separation = new Separation(problem, box, cones, blocks, rounds);
  const master = { ...separation.master, implied };
  const solver = await (cones.includes('rotated')
    ? backend.open(master)
    : openCheckingWideRows(backend, master));
  try {
    // The simplex method finds its own ray, however slight its slope, but it too keeps rows only to a tolerance.
    const isSimplex = branches && isWhole && constraints.every(isLinear) && blocks.length === 0;
    let known: Promise<Escape> | undefined;
    const escape = (): Promise<Escape> => (known ??= findEscape(given, backend, ledger.goal.deadline));
    const hasRay = async (): Promise<boolean> => (await escape()) === 'found';
    const isUndoubted = async (): Promise<boolean> => (await escape()) !== 'doubtful';
    const loop = new CutLoop(solver, separation, ledger, isSimplex ? isUndoubted : hasRay);
    let root: Refined = { status: 'open', bound: Infinity, cuts: [] };
    if (integers.length === 0 || !branches || separation.approximated.length > 0) {
      root = await loop.refine({ box, cuts: [], isRoot: true });
    }
    if (root.status === 'open' && integers.length > 0 && branches) {
      root = await loop.refine({ box, cuts: root.cuts, integral: true, isRoot: true });
    }
    ledger.lower(largestValue(objective, implied));
    if (ledger.bound === Infinity && root.status !== 'limit') {
      if (root.status === 'unbounded' || (await hasRay())) return 'unbounded';
      // Without a bound, branching on an endless range need never end.
      if (integers.some((column) => implied.upper[column] - implied.lower[column] === Infinity))
        return 'failed';
    }
    // Our own branching also takes over where a solver's has failed, or its tolerances keep the gap open.
    if ((root.status === 'open' || root.status === 'failed') && integers.length > 0) {
      await branchAndBound(loop, ledger, integers, { box, cuts: root.cuts });
    }
    return root.status;
  } finally {
    solver.dispose?.();
  }
}

function findEscape(problem: ConicProblem, backend: Backend, deadline: number): Promise<Escape> {
  const settings = { gap: LEAST_SLOPE / 2, deadline, cuts: 'tree' } as const;
  return escapeOf(
    problem,
    async (cone) => (await solveConic(cone, backend, settings).catch(ifGivenUp)).point,
  );
}
