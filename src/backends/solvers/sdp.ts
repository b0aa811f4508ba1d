/** Our own solver for all the cones: an interior-point method where its iterations are cheap, else a first-order one. */
import type { Backend } from '../backend.js';
import { continuousSolver, FINEST_ACCURACY, type Attempt, type Program } from '../layers/continuous.js';
import { Packing, type Pair } from '../sdp/standard-form.js';

/** In floating-point operations. */
const LARGEST_ITERATION = 2e9;

export const sdp: Backend = {
  name: 'sdp',
  capabilities: {
    cones: ['zero', 'nonnegative', 'second-order', 'rotated', 'semidefinite'],
    integers: false,
  },
  open: (master) => Promise.resolve(continuousSolver(master, solve)),
};

async function solve(program: Program): Promise<Attempt> {
  const { interiorPoint, iterationCost } = await import('../sdp/interior/interior-point.js');
  const { deadline, start, watch } = program;
  const packing = new Packing(program);
  const isSmall = iterationCost(packing.form) <= LARGEST_ITERATION;
  // The last digits cost an interior-point method little, and a run that is watched ends as soon as it may.
  const isFinal = isSmall || watch !== undefined;
  const method = isSmall ? interiorPoint : (await import('../sdp/splitting/splitting.js')).splitting;
  const { status, pair } = method(packing.form, {
    accuracy: isFinal ? FINEST_ACCURACY : program.accuracy,
    deadline,
    start: start && packing.pack(start),
    watch: watch && ((seen: Pair) => watch(packing.unpack(seen))),
  });
  return { status, isFinal, iterate: pair && packing.unpack(pair) };
}
