/** `--method relax`: bound a sparse eigenvalue problem by the strongest relaxation that fits, and round it. */
import { compile, type Binding, type SparseEigenvalueRoute } from '../compiler/index.js';
import { roundUp } from '../linalg/rounding.js';
import { relativeGap, type Progress } from '../problem/result.js';
import { loadShippedModel } from './model-files.js';
import { refusalOf } from './prepare.js';
import { solveRoute, type RouteSettings, type Solved } from './routes.js';
import type { BackendName } from './types.js';

/** Without a time limit, (20) is tried where it should take no longer than this. */
const PATIENCE_SECONDS = 20;

/** Above this size (20) nears the limit on a model's non-zeros. */
const LARGEST_STRONG = 600;

/** A relaxation's own gap need not be far below its distance from the optimum, which is seldom less than this. */
const RELAXATION_GAP = 1e-4;

/** A fit to the times that (20) takes on `sdp`. */
function expectedSeconds(size: number): number {
  return 4 * (size / 100) ** 2.3;
}

/** `strong-rows` always runs first, since it is nearly free and leaves a bound should (20) run out of time. */
export async function relaxAndRound(
  route: SparseEigenvalueRoute,
  asked: BackendName | 'auto',
  settings: RouteSettings,
): Promise<Solved & { backend: BackendName; relaxation: string }> {
  const { problem } = route;
  const { matrix, cardinality, scale, offset } = problem;
  const bindings = new Map<string, Binding>([
    ['Sigma', { origin: 'the matrix', kind: 'symmetric', matrix }],
    ['k', { origin: 'the budget', kind: 'scalar', value: cardinality }],
  ]);
  const boundOf = (bound: number): number => roundUp(roundUp(bound * scale) + offset);
  const onProgress = ({ bound, nodes }: Progress): void =>
    settings.onProgress?.({ objective: -Infinity, bound: boundOf(bound), nodes });
  const run = async (
    relaxation: string,
    backend: BackendName,
    gap: number,
  ): Promise<Solved & { backend: BackendName; relaxation: string }> => {
    const { route: relaxed } = compile(loadShippedModel(`relaxations/${relaxation}`), bindings);
    if (relaxed.kind === 'unsupported') throw refusalOf(relaxed);
    if (relaxed.kind === 'infeasible') throw new Error(`${relaxation} is infeasible: ${relaxed.reason}`);
    return { ...(await solveRoute(relaxed, backend, { ...settings, gap, onProgress })), backend, relaxation };
  };

  const runs = [await run('strong-rows', 'native', settings.gap / 2)];
  const [{ ending: first, rounded: start }] = runs;
  const isClosed = relativeGap(start!.objective * scale + offset, boundOf(first.bound)) <= settings.gap;
  const seconds = Number.isFinite(settings.deadline)
    ? (settings.deadline - performance.now()) / 1000
    : PATIENCE_SECONDS;
  const fits = matrix.size <= LARGEST_STRONG && expectedSeconds(matrix.size) <= seconds;
  // Only `strong-rows` leaves evidence for a certificate.
  const mayGoOn = asked !== 'native' && !settings.onProof && (fits || asked !== 'auto');
  if (!isClosed && first.status !== 'limit' && mayGoOn) {
    runs.push(
      await run('strong', asked === 'auto' ? 'sdp' : asked, Math.max(settings.gap / 2, RELAXATION_GAP)),
    );
  }

  const { backend, relaxation, ending } = runs.reduce((best, next) =>
    next.ending.bound < best.ending.bound ? next : best,
  );
  const { solution, objective: variance } = runs.reduce(
    (best, { rounded = best }) => (rounded.objective > best.objective ? rounded : best),
    start!,
  );
  const objective = variance * scale + offset;
  const bound = Math.max(objective, boundOf(ending.bound));
  const open = runs.some((each) => each.ending.status === 'limit') ? 'limit' : 'feasible';
  const status = relativeGap(objective, bound) <= settings.gap ? 'optimal' : open;
  const rounded = { solution, objective };
  return {
    ending: { ...ending, status, objective, bound },
    vectors: [solution],
    rounded,
    recovered: route.recover(solution),
    backend,
    relaxation,
  };
}
