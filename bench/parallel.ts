import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { fit, type FitResult, type Progress } from '../dist/index.js';
import { forecast, recordJobs } from './forecast.js';
import { load, MATERIAL } from './instances.js';
import { COMMAND } from './process.js';
import { duration, median, ratio, startTable, verdict, type Section } from './report.js';
import { inFolder } from './synthetic.js';

const LEAST_SECONDS = 20;

/** So many more features make the proof about ten times as long. */
const LONGER = 6;
const MACHINES = [1, 10, 100];

/** What the forecast assumes of a cluster: cores on a machine, and a job's seconds in the network and in Redis. */
const CORES = 8;
const LATENCY = 0.005;

/** Starts a program, and waits until it prints these words. */
async function start(
  running: ChildProcess[],
  program: string,
  words: string[],
  ready: RegExp,
): Promise<void> {
  const child = spawn(program, words, { env: { ...process.env, SPCA_CLUSTER_PASSWORD: undefined } });
  running.push(child);
  await new Promise<void>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => ready.test(String(text)) && resolve());
    child.on('exit', () => reject(new Error(`${program} ended`)));
  });
}

async function withTwoWorkers(use: (url: string) => Promise<void>): Promise<void> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  const url = `redis://127.0.0.1:${port}`;
  await inFolder(async (folder) => {
    const running: ChildProcess[] = [];
    try {
      const settings = ['--bind', '127.0.0.1', '--port', String(port), '--dir', folder, '--save', ''];
      await start(running, 'redis-server', settings, /Ready to accept/);
      const worker = [COMMAND, 'worker', '--cluster', url, '--threads', '1'];
      await Promise.all([1, 2].map(() => start(running, process.execPath, worker, /127\.0\.0\.1/)));
      await use(url);
    } finally {
      for (const child of running.reverse()) child.kill('SIGKILL');
    }
  });
}

/** Arrhythmia, at the first even k from 50 that takes one thread long enough. */
export const parallel: Section = async () => {
  const path = join(MATERIAL, 'data/arrhythmia.matrix.csv');
  let k = 48;
  let alone: FitResult;
  do alone = await fit(path, { matrix: true, k: (k += 2), threads: 1 });
  while (alone.seconds < LEAST_SECONDS);

  const print = startTable(`Threads and workers: arrhythmia, k = ${k}`, [
    'On',
    'Time',
    'Nodes',
    'Speed-up',
    'Target',
    '',
  ]);
  print('One thread', duration(alone.seconds), alone.nodes, '', '', '');
  const compare = (name: string, result: FitResult, target: number): void => {
    const answerOf = ({ components, bound, nodes }: FitResult): unknown => [components, bound, nodes];
    if (!isDeepStrictEqual(answerOf(result), answerOf(alone))) throw new Error(`${name} gave another answer`);
    const gain = alone.seconds / result.seconds;
    print(
      name,
      duration(result.seconds),
      result.nodes,
      `${gain.toFixed(2)}×`,
      ratio(target),
      verdict(gain >= target),
    );
  };
  compare('Two threads', await fit(path, { matrix: true, k, threads: 2 }), 1.7);
  if (spawnSync('redis-server', ['--version']).status !== 0)
    return console.log('Skipped the workers: redis-server is needed.');

  // The coordinator's time is taken over the second half of the nodes, when it has loaded its code and only deals out jobs.
  const samples: { share: number; seconds: number }[] = [];
  const onProgress = ({ nodes }: Progress): void => {
    const { user, system } = process.cpuUsage();
    if (2 * nodes >= alone.nodes)
      samples.push({ share: nodes / alone.nodes, seconds: (user + system) / 1e6 });
  };
  await withTwoWorkers(async (cluster) => {
    compare(
      'Two worker processes',
      await fit(path, { matrix: true, k, threads: 1, cluster, onProgress }),
      1.5,
    );
  });
  const [first, last] = [samples[0], samples.at(-1)!];
  const coordinating = (last.seconds - first.seconds) / (last.share - first.share);

  const matrix = (await load({ path }))();
  const columns = [
    'k',
    'One core',
    'Jobs',
    'Median job',
    ...MACHINES.map((count) => `${count} × ${CORES} cores`),
  ];
  const row = startTable('Forecast from the time of each job', columns);
  let overhead: number | undefined;
  for (const size of [k, k + LONGER]) {
    const recording = await recordJobs(matrix, size);
    const times = recording.jobs.map(({ seconds }) => seconds);
    overhead ??= coordinating / times.length;
    const total = forecast(recording, 1, 0, 0);
    const forecasts = MACHINES.map((count) => forecast(recording, CORES * count, LATENCY, overhead!));
    const cells = forecasts.map((seconds) => `${duration(seconds)} (${ratio(total / seconds)})`);
    row(size, duration(total), times.length, duration(median(times)), ...cells);
  }
  console.log(`\nThe coordinator spent ${duration(overhead!)} on each job.`);
};
