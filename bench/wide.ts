import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { sigmaOfObservations } from '../dist/analysis/sigma.js';
import { readTable } from '../dist/data/read-table.js';
import type { FitResult } from '../dist/index.js';
import { createOperator } from '../dist/linalg/operator.js';
import { buildRowLists } from '../dist/linalg/row-lists.js';
import { complete } from '../dist/linalg/task.js';
import { Workspace } from '../dist/linalg/workspace.js';
import { PLAIN_ENVIRONMENT, runCommand } from './process.js';
import { duration, ending, ratio, startTable, verdict, type Section } from './report.js';
import { inFolder, plantedColumns, writeNoise } from './synthetic.js';

const ROWS = 100;
const K = 10;
const CORRELATION = 0.6;

/** A band of A'A at a time, since the whole would not fit in memory. */
const PRODUCT = `
import sys, time, numpy
data = numpy.random.default_rng(1).standard_normal((20000, ${ROWS})).astype(sys.argv[1])
band, other = numpy.empty((2000, 20000), sys.argv[1]), data.copy().T
def seconds(top):
    started = time.perf_counter()
    numpy.matmul(data[top:top + 2000], other, out=band)
    return time.perf_counter() - started
print(2 * 2000 * 20000 * ${ROWS} / min(seconds(top) for top in range(0, 20000, 2000)) / 1e9)`;

function numpyRate(type: string): string {
  const { status, stdout } = spawnSync('python3', ['-c', PRODUCT, type], {
    env: PLAIN_ENVIRONMENT,
    encoding: 'utf8',
  });
  return status === 0 ? `${Math.round(Number(stdout))} GFLOP/s` : 'not installed';
}

/** The seconds of the pass over the upper triangle, with lists of one entry, which cost next to nothing. */
async function barePass(path: string): Promise<number> {
  const { matrix } = sigmaOfObservations(await readTable(path), 'correlation');
  const workspace = Workspace.acquire();
  const operator = createOperator(workspace, matrix);
  const started = performance.now();
  complete(buildRowLists(operator, 1, availableParallelism()));
  workspace.release();
  return (performance.now() - started) / 1000;
}

export const wide: Section = ({ cap, only }) =>
  inFolder(async (folder) => {
    const columns = [
      'Data',
      'p',
      'Bare pass',
      'Its GFLOP/s',
      'spca fit',
      'Nodes',
      'Ratio',
      'Peak memory',
      'At most 2×, under 2 GB',
    ];
    const print = startTable(`Wide data: n = ${ROWS}, k = ${K}`, columns);
    const cases = [...[1e4, 3e4, 1e5].map((width) => ['planted', width] as const), ['noise', 1e5] as const];
    for (const [name, width] of cases.filter(([name, width]) => only.test(`${name} ${width}`))) {
      const planted = name === 'planted' ? plantedColumns(width, K) : [];
      const path = writeNoise(join(folder, 'wide.csv'), ROWS, width, planted, CORRELATION);
      const pass = await barePass(path);
      const limit = name === 'noise' ? ['--time-limit', String(cap)] : [];
      const { result, megabytes } = runCommand<FitResult>(['fit', path, '-k', String(K), ...limit]);
      const isFound =
        result.status === 'optimal' && String(result.components[0].features) === String(planted);
      if (name === 'planted' && !isFound)
        throw new Error(`p = ${width}: the planted component is not proved`);
      const rate = Math.round((width * width * ROWS) / pass / 1e9);
      const isTarget = name === 'planted' && width === 1e5;
      const met = isTarget ? verdict(result.seconds <= 2 * pass && megabytes < 2000) : '';
      const against = name === 'planted' ? ratio(result.seconds / pass) : '';
      print(
        name,
        width,
        duration(pass),
        rate,
        ending(result),
        result.nodes,
        against,
        `${Math.round(megabytes)} MB`,
        met,
      );
    }
    console.log(
      `\nNumPy's matrix product: ${numpyRate('float64')} in double and ${numpyRate('float32')} in single precision.`,
    );
  });
