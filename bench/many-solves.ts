/** `many-solves.ts BACKEND COUNT`: the process that memory.ts measures. Each solve has new data and a known answer. */
import { existsSync, readdirSync } from 'node:fs';
import { fit, solve, type SolveOptions, type SolveResult } from '../dist/index.js';
import { seededRandom } from '../dist/linalg/random.js';

/** With one entry for each solve. */
export interface Run {
  right: number;
  /** Resident, with no collection forced. */
  readonly megabytes: number[];
  readonly handles: number[];
}

interface Trial {
  readonly result: Pick<SolveResult, 'status' | 'objective'>;
  readonly truth: number;
}

const backend = process.argv[2] as SolveOptions['backend'];
const { uniform } = seededRandom(1);
const vectorOf = (length: number): number[] => Array.from({ length }, () => 0.1 + uniform());
const sumOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
const largest = (values: number[], count: number): number[] =>
  values.toSorted((left, right) => right - left).slice(0, count);

/** With Σ = I + vv', the best support holds the largest entries of v. */
async function spike(size: number): Promise<Trial> {
  const v = vectorOf(size);
  const sigma = v.map((left, i) => v.map((right, j) => left * right + Number(i === j)));
  const result = await fit(sigma, { matrix: true, k: 3, backend });
  return { result, truth: 1 + sumOf(largest(v, 3).map((entry) => entry ** 2)) };
}

async function best(variable: string, constraint: string, c: number[], truth: number): Promise<Trial> {
  const text = `param c: real[p]\nvar x: ${variable}[p]\nmaximize dot(c, x)\nsubject to\n  ${constraint}\n`;
  return { result: await solve({ text }, { data: { c: [c] }, backend }), truth };
}

function selection(size: number): Promise<Trial> {
  const c = vectorOf(size);
  return best('binary', 'sum(x) <= 5', c, sumOf(largest(c, 5)));
}

function ball(size: number): Promise<Trial> {
  const c = vectorOf(size);
  return best('real', 'norm2(x) <= 1', c, Math.hypot(...c));
}

/** Nine solves in ten. The tenth is sparse PCA, by Algorithm 1 on a general back end. SCS leaks by the size of the problem. */
const OWN_KIND: Record<string, () => Promise<Trial>> = {
  native: () => spike(60),
  highs: () => selection(200),
  glpk: () => selection(200),
  scs: () => ball(500),
  sdp: () => ball(50),
  csdp: () => ball(20),
};

/** Listeners; and where Linux lists them, open files and threads. */
function countHandles(): number {
  const listed = ['/proc/self/fd', '/proc/self/task']
    .filter(existsSync)
    .map((path) => readdirSync(path).length);
  const listeners = [process, process.stdout, process.stderr].flatMap((emitter: NodeJS.EventEmitter) =>
    emitter.eventNames().map((name) => emitter.listenerCount(name)),
  );
  return sumOf([...listed, ...listeners]);
}

const run: Run = { right: 0, megabytes: [], handles: [] };
for (let count = 0; count < Number(process.argv[3]); count++) {
  const { result, truth } = await (count % 10 === 0 ? spike(6) : OWN_KIND[backend!]());
  if (result.status === 'optimal' && Math.abs(result.objective! - truth) <= 1e-5 * truth) run.right++;
  run.megabytes.push(process.memoryUsage.rss() / 1e6);
  run.handles.push(countHandles());
}
console.log(JSON.stringify(run));
