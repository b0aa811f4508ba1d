/** Which constraints make a problem infeasible, by their names in the model. */
import { constantOf, isLinear, type ConicProblem } from '../problem/conic.js';
import { BackendError, type Backend } from './backend.js';
import { solveConic, type GeneralSettings } from './general.js';

/** Naming is a courtesy, so it gets little time. What it has by then is infeasible, if not the smallest such set. */
const MILLISECONDS = 3000;

/** Names whose constraints cannot hold together, within the bounds and types of the columns. */
export async function conflictOf(
  given: ConicProblem,
  backend: Backend,
  settings: GeneralSettings,
): Promise<string[]> {
  const problem = { ...given, objective: constantOf(0) };
  const deadline = Math.min(settings.deadline, performance.now() + MILLISECONDS);
  const isInfeasible = async (names: ReadonlySet<string>): Promise<boolean> => {
    const constraints = problem.constraints.filter(({ name }) => names.has(name));
    const blocks = problem.blocks.filter(({ name }) => names.has(name));
    try {
      const part = { ...problem, constraints, blocks };
      return (await solveConic(part, backend, { gap: 0.5, deadline, cuts: 'tree' })).status === 'infeasible';
    } catch (error) {
      if (error instanceof BackendError) return false;
      throw error;
    }
  };

  const linear = await linearConflict(problem, backend, deadline);
  let names = new Set(linear ?? [...problem.constraints, ...problem.blocks].map(({ name }) => name));
  // The deletion filter, on ever smaller runs of names: drop a run if the rest is infeasible without it.
  for (let length = names.size; length >= 1; length = length === 1 ? 0 : Math.ceil(length / 2)) {
    const listed = [...names];
    for (let from = 0; from < listed.length && performance.now() < deadline; from += length) {
      const rest = new Set(names);
      for (const name of listed.slice(from, from + length)) rest.delete(name);
      if (await isInfeasible(rest)) names = rest;
    }
  }
  return [...names];
}

/** The solver's own irreducible subsystem, where it offers one and the linear relaxation is already infeasible. */
async function linearConflict(
  problem: ConicProblem,
  backend: Backend,
  deadline: number,
): Promise<string[] | undefined> {
  if (problem.names.length === 0 || problem.lower.some((low, column) => low > problem.upper[column]))
    return undefined;
  const solver = await backend.open({ ...problem, constraints: problem.constraints.filter(isLinear) });
  try {
    if (!solver.conflict) return undefined;
    const { status } = await solver.solve({
      box: problem,
      cuts: [],
      integral: false,
      gap: 0,
      accuracy: 0,
      deadline,
    });
    const rows = status === 'infeasible' ? solver.conflict() : [];
    return rows.length > 0 ? rows.map(({ name }) => name) : undefined;
  } finally {
    solver.dispose?.();
  }
}
