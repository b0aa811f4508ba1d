/** Our own solver for all the cones: an interior-point method where its iterations are cheap, else a first-order one. */
import type { Backend } from '../backend.js';
import { continuousSolver, FINEST_ACCURACY, type Attempt, type Program } from '../layers/continuous.js';
import { interiorPoint, iterationCost } from '../sdp/interior/interior-point.js';
import { splitting } from '../sdp/splitting/splitting.js';
import { Packing, type Method, type Pair } from '../sdp/standard-form.js';

/**
 * The costliest interior-point iteration, in floating-point operations, that is preferred to splitting: where a
 * watched run may stop at a loose gap, where six digits are wanted, and where splitting has stalled.
 */
const LARGEST_ITERATION = { loose: 2e8, tight: 2e9, rescue: 5e10 };
const LOOSE_GAP = 1e-5;

export const sdp: Backend = {
  name: 'sdp',
  capabilities: {
    cones: ['zero', 'nonnegative', 'second-order', 'rotated', 'semidefinite'],
    integers: false,
  },
  open: (master) => Promise.resolve(continuousSolver(master, solve)),
};

function solve(program: Program): Attempt {
  const { deadline, gap, start, watch } = program;
  const packing = new Packing(program);
  const run = (method: Method): Attempt => {
    // The last digits cost an interior-point method little, and a run that is watched ends as soon as it may.
    const isFinal = method === interiorPoint || watch !== undefined;
    const { status, pair } = method(packing.form, {
      accuracy: isFinal ? FINEST_ACCURACY : program.accuracy,
      deadline,
      start: start && packing.pack(start),
      watch: watch && ((seen: Pair) => watch(packing.unpack(seen))),
    });
    return { status, isFinal, iterate: pair && packing.unpack(pair) };
  };

  const cost = iterationCost(packing.form);
  if (cost <= LARGEST_ITERATION[watch && gap >= LOOSE_GAP ? 'loose' : 'tight']) return run(interiorPoint);
  const attempt = run(splitting);
  const hasStalled = attempt.status === 'stopped' && performance.now() < deadline;
  return hasStalled && cost <= LARGEST_ITERATION.rescue ? run(interiorPoint) : attempt;
}
