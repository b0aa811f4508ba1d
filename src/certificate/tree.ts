/**
 * Replays a tree. A node asks whether T·I − Σ is semidefinite on its included features together with any allowed
 * choice of its undecided ones. Including a feature is a step of a Cholesky factorisation, which leaves the same
 * question about C = Σ + UU', with the pivots h_i = T − C_ii.
 */
import { demand, Rejection, type Step } from './format.js';
import { headcount, type Groups } from './groups.js';
import { dot, ROUNDOFF, type Matrix } from './matrix.js';
import { Rows, type Node } from './rows.js';

/** With a smaller slack, the underflow of a square could matter. */
const SMALLEST_SLACK = 2 ** -100;

interface Open {
  /** The included features, in order. */
  readonly path: readonly number[];
  readonly room: readonly number[];
  readonly features: readonly number[];
}

/** What rounding can hide on k features: the bound less this is T. */
export function allowance({ error, largest }: Matrix, k: number, bound: number): number {
  return k * error + 2 * (k + 1) * (k + 12) * ROUNDOFF * (Math.abs(bound) + largest);
}

/** Throws unless the steps prove the bound. No allowed support has more than k features. */
export function checkTree(
  matrix: Matrix,
  groups: Groups,
  k: number,
  bound: number,
  steps: readonly Step[],
): void {
  const replay = new Replay(matrix, groups, k, bound - allowance(matrix, k, bound));
  steps.forEach((step, at) => {
    try {
      replay.take(step);
    } catch (error) {
      throw error instanceof Rejection
        ? new Rejection(`step ${at + 1} (${step[0]}): ${error.message}`)
        : error;
    }
  });
  demand(replay.open.length === 0, 'the steps end while a branch is still open');
}

class Replay {
  readonly open: Open[];
  private readonly groupOf: Uint8Array;
  private readonly rows: Rows;
  private readonly diagonal: Float64Array;
  /** Each feature's row of U. Beyond the depth of the top node, it holds leftovers. */
  private readonly updates: number[][];
  /** The τ <= T that the included features are factorised at. A lower one only asks for more. */
  private threshold: number;

  constructor(
    private readonly matrix: Matrix,
    { groupOf, room }: Groups,
    k: number,
    private readonly ceiling: number,
  ) {
    this.groupOf = groupOf;
    this.rows = new Rows(matrix, k);
    this.diagonal = Float64Array.from(groupOf, (_, i) => matrix.entry(i, i));
    this.updates = Array.from(groupOf, () => []);
    this.threshold = ceiling;
    this.open = [{ path: [], room, features: [...groupOf.keys()].filter((i) => room[groupOf[i]] > 0) }];
  }

  take(step: Step): void {
    const node = this.open.pop();
    demand(node !== undefined, 'the tree is already closed');
    if (step[0] === 'close') this.close(node, step[1]);
    else if (step[0] === 'peel') this.open.push(this.peel(node, step[1], step[2]));
    else if (step[0] === 'threshold') this.open.push(this.refactorize(node, step[1] / this.matrix.unit));
    else this.open.push(...this.split(node, step[1] - 1, step[0] === 'branch'));
  }

  /** The node without the feature, and the node with it. */
  private split(node: Open, feature: number, keepsBoth: boolean): Open[] {
    const { groupOf } = this;
    const group = groupOf[feature];
    const others = node.features.filter((other) => other !== feature);
    demand(others.length < node.features.length, `feature ${feature + 1} is not undecided`);
    const room = node.room.with(group, node.room[group] - 1);
    const features = others.filter((other) => room[groupOf[other]] > 0);
    this.eliminate(feature, node.path.length, features);
    const child = { path: [...node.path, feature], room, features };
    if (keepsBoth) return [{ ...node, features: others }, child];
    // The feature can join any support of the node, and λmax does not fall when it does.
    const isFree = headcount({ groupOf, room }, others)[group] <= room[group];
    demand(isFree, `feature ${feature + 1} competes for room, so it needs both branches`);
    return [child];
  }

  private eliminate(feature: number, depth: number, others: Iterable<number>): void {
    const own = this.updateOf(feature, depth);
    const pivot = this.threshold - this.diagonal[feature] - dot(own, own);
    demand(pivot > 0, `the included features reach the threshold with feature ${feature + 1}`);
    const root = Math.sqrt(pivot);
    for (const other of others) {
      if (other === feature) continue;
      const update = this.updateOf(other, depth);
      update.push((this.matrix.entry(feature, other) + dot(own, update)) / root);
    }
  }

  private refactorize(node: Open, asked: number): Open {
    const threshold = Math.min(asked, this.ceiling);
    if (threshold === this.threshold) return node;
    this.threshold = threshold;
    node.path.forEach((feature, depth) => this.eliminate(feature, depth, this.groupOf.keys()));
    return node;
  }

  /** Gershgorin's theorem, for D⁻¹(T·I − C)D on any allowed choice. */
  private close(open: Open, text: string | undefined): void {
    const { node, pivots } = this.examine(open);
    const weights = text === undefined ? pivots.map(() => 1) : weightsOf(text, pivots.length);
    const [quick, exact] = [this.rows.quick(node, weights, false), this.rows.exact(node, weights, false)];
    const failed = pivots.findIndex(
      (pivot, i) => !(quick(i, 0) / weights[i] <= pivot || exact(i, 0) / weights[i] <= pivot),
    );
    demand(failed < 0, `the row of feature ${node.features[failed] + 1} is not dominated by its pivot`);
  }

  /**
   * By the same theorem T·I − C ⪰ diag(s) on any choice that leaves room for one more feature j. The Schur complement
   * of j against such a choice is then at least h_j − Σ C_ij² / s_i.
   */
  private peel(open: Open, text: string, dropped: readonly number[]): Open {
    const { node, pivots } = this.examine(open);
    const weights = weightsOf(text, pivots.length);
    const leaving = new Set(dropped.map((feature) => feature - 1));
    const features = node.features.filter((feature) => !leaving.has(feature));
    demand(features.length + dropped.length === pivots.length, 'it drops a feature that is not undecided');

    const holds = (method: 'quick' | 'exact'): boolean => {
      const sumOf = this.rows[method](node, weights, false);
      const slacks = pivots.map((pivot, i) => pivot - sumOf(i, 1) / weights[i]);
      if (!slacks.every((slack) => slack >= SMALLEST_SLACK)) return false;
      const inverses = slacks.map((slack) => 1 / slack);
      const [quick, exact] = [this.rows.quick(node, inverses, true), this.rows.exact(node, inverses, true)];
      return pivots.every(
        (pivot, j) => !leaving.has(node.features[j]) || quick(j, 0) <= pivot || exact(j, 0) <= pivot,
      );
    };
    demand(holds('quick') || holds('exact'), 'a feature that it drops may be in a better support');
    return { ...open, features };
  }

  /** A pivot that is not negative also keeps its row of U finite, and no longer than the allowance assumes. */
  private examine({ path, room, features }: Open): { node: Node; pivots: number[] } {
    const updates = features.map((feature) => this.updateOf(feature, path.length));
    const pivots = updates.map(
      (update, i) => this.ceiling - this.diagonal[features[i]] - dot(update, update),
    );
    const failed = pivots.findIndex((pivot) => !(pivot >= 0));
    demand(failed < 0, `the included features pass the bound with feature ${features[failed] + 1}`);
    return { node: { groupOf: this.groupOf, room, features, updates }, pivots };
  }

  private updateOf(feature: number, depth: number): number[] {
    const update = this.updates[feature];
    while (update.length > depth) update.pop();
    return update;
  }
}

function weightsOf(text: string, count: number): number[] {
  const bytes = Buffer.from(text, 'base64');
  demand(bytes.length === 4 * count, `it needs a weight for each of ${count} features`);
  const weights = Array.from({ length: count }, (_, i) => bytes.readFloatLE(4 * i));
  demand(
    weights.every((weight) => weight > 0 && weight < Infinity),
    'a weight is not a positive number',
  );
  return weights;
}
