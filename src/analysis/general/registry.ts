/** The back ends of the general route, and the choice among them. */
import type { Cone, ConicProblem } from '../../problem/conic.js';
import type { Backend } from '../../backends/backend.js';
import { csdpWith } from '../../backends/solvers/csdp.js';
import { glpk } from '../../backends/solvers/glpk.js';
import { highs } from '../../backends/solvers/highs.js';
import { scs } from '../../backends/solvers/scs.js';
import { sdp } from '../../backends/solvers/sdp.js';
import { readSdpaSolution } from '../../formats/read-sdpa-solution.js';
import { writeSdpa } from '../../formats/write-sdpa.js';

const csdp = csdpWith({
  write: (problem) => writeSdpa({ problem, sense: 'maximize' }).text,
  readSolution: readSdpaSolution,
});

export const GENERAL_BACKENDS = { highs, glpk, scs, sdp, csdp } satisfies Record<string, Backend>;

export type GeneralName = keyof typeof GENERAL_BACKENDS;

/** What `auto` takes, and why. It never takes glpk or csdp, which may not be installed. */
export function chooseBackend({ constraints, integers }: ConicProblem): {
  name: GeneralName;
  reason: string;
} {
  const has = (...cones: Cone[]): boolean => constraints.some(({ cone }) => cones.includes(cone));
  if (integers.length > 0)
    return { name: 'highs', reason: 'the problem has integers, and HiGHS branches fastest' };
  if (has('second-order', 'rotated', 'semidefinite')) {
    return { name: 'sdp', reason: 'the problem is continuous with cones, which it takes as they are' };
  }
  return { name: 'highs', reason: 'the problem is a linear program' };
}

/** What the shared layers do for a back end on this problem. */
export function layersFor({ constraints, integers, blocks }: ConicProblem, name: GeneralName): string[] {
  const { cones, integers: branches } = GENERAL_BACKENDS[name].capabilities;
  const lacks = (...wanted: Cone[]): boolean =>
    constraints.some(({ cone }) => wanted.includes(cone) && !cones.includes(cone));
  const layers: [isUsed: boolean, description: string][] = [
    [lacks('second-order', 'rotated'), 'tangent cuts for the second-order cones'],
    [lacks('semidefinite'), 'minors and eigenvector cuts for the semidefinite cones'],
    [blocks.length > 0, 'cuts from the native oracle for sparse_eig'],
    [constraints.some(({ lazy }) => lazy), 'lazy constraints as they are violated'],
    [integers.length > 0 && !branches, 'branch and bound for the integers'],
  ];
  return layers.flatMap(([isUsed, description]) => (isUsed ? [description] : []));
}
