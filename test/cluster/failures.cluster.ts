/** Each solve is interrupted on its way, and must end with the proof of a single machine. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { KEYS } from '../../dist/cluster/protocol.js';
import { fit, verify } from '../../dist/index.js';
import { noiseRows, projectPath, scratchFolder, toCsv } from '../support/cli.js';
import { COMMAND_WITH_SHORT_TURNS, startCluster, until } from './support.js';

const { folder, write } = scratchFolder();
const DATA = write('noise.csv', toCsv(noiseRows(100, 60)));
const k = 8;
const figuresOf = ({ status, objective, bound, nodes, components }) => ({
  status,
  objective,
  bound,
  nodes,
  components,
});
const countIn = ({ notes }, pattern) => Number(pattern.exec(notes.join('\n'))?.[1] ?? 0);

let alone;
beforeAll(async () => {
  alone = await fit(DATA, { k, threads: 1, certificate: join(folder, 'alone.json') });
  expect(alone.status).toBe('optimal');
});

function startSolve(cluster, name = 'proof.json') {
  const certificate = join(cluster.folder, name);
  const solve = { certificate, isRunning: true, result: undefined };
  solve.result = fit(DATA, { k, certificate, cluster: cluster.url }).finally(() => (solve.isRunning = false));
  return solve;
}

async function expectProved({ result, certificate }) {
  expect(figuresOf(await result)).toEqual(figuresOf(alone));
  expect(readFileSync(certificate, 'utf8')).toBe(readFileSync(join(folder, 'alone.json'), 'utf8'));
  expect((await verify(certificate, DATA)).valid).toBe(true);
  return result;
}

/** Kills Redis at the tenth report, and starts it again. */
async function solveThroughRestart(cluster) {
  const worker = cluster.worker(400);
  const { reached } = await cluster.atReport(10, () => cluster.server.stop('SIGKILL'));
  const solve = startSolve(cluster);
  await reached;
  await until(() => worker.lines.some((line) => line.startsWith('lost the connection')));
  expect(solve.isRunning).toBe(true);
  await cluster.startRedis();
  return (await expectProved(solve)).notes.join('\n');
}

describe.concurrent('a solve on the cluster', () => {
  it('outlives a worker that is killed in the middle of a job', async (context) => {
    const cluster = await startCluster(context);
    const victim = cluster.spca([cluster.url, '300'], {
      command: [projectPath('test/cluster/quick-worker.js')],
    });
    const { reached } = await cluster.atReport(10, () => victim.child.kill('SIGSTOP'));
    const solve = startSolve(cluster);
    await reached;
    // It is frozen until it is seen to hold a job that has no report.
    const [reports] = await cluster.redis.keys(KEYS.reports('*'));
    await until(async () => {
      victim.child.kill('SIGSTOP');
      await new Promise((resolve) => setTimeout(resolve, 50));
      const id = await cluster.activeJob();
      if (id && !(await cluster.redis.hexists(reports, id))) return true;
      victim.child.kill('SIGCONT');
    });
    await victim.stop('SIGKILL');
    expect(solve.isRunning).toBe(true);

    const heir = cluster.worker(300);
    await expectProved(solve);
    expect(heir.lines).toContain('put a job back in the queue, because its worker has gone silent.');
  });

  it('resumes after its coordinator is killed, and sends the data once', async (context) => {
    const cluster = await startCluster(context);
    const worker = cluster.worker();
    const args = [
      'fit',
      DATA,
      '-k',
      String(k),
      '--certificate',
      join(cluster.folder, 'lost.json'),
      '--cluster',
      cluster.url,
    ];
    const { reached } = await cluster.atReport(10, () => first.stop('SIGKILL'));
    const first = cluster.spca(args, { command: COMMAND_WITH_SHORT_TURNS });
    expect(await reached).toMatchObject({ code: null, stdout: '' });
    const monitor = await cluster.redis.monitor();
    context.onTestFinished(() => monitor.disconnect());
    const written = new Set();
    monitor
      .on('error', () => undefined)
      .on('monitor', (_, [command, key]) => command === 'hset' && written.add(key));

    const result = await expectProved(startSolve(cluster));
    expect(countIn(result, /(\d+) reports already in Redis/)).toBeGreaterThanOrEqual(10);
    expect(countIn(result, /did (\d+) jobs/)).toBeGreaterThan(0);
    expect([...written]).toEqual(await cluster.redis.keys(KEYS.reports('*')));
    expect(worker.lines.filter((line) => line.startsWith('received the data'))).toHaveLength(1);
  });

  it('outlives the restart of a persistent Redis', async (context) => {
    const settings = ['--appendonly', 'yes', '--appendfsync', 'no'];
    const notes = await solveThroughRestart(await startCluster(context, { settings }));
    expect(notes).toMatch(/lost the connection.*\n.* is back/);
    expect(notes).not.toContain('lost the data');
  });

  it('sends the data and the jobs again when Redis comes back empty', async (context) => {
    expect(await solveThroughRestart(await startCluster(context))).toContain('Redis has lost the data');
  });

  it('ends for two coordinators of one problem when a third stops, and leaves only keys that expire', async (context) => {
    const cluster = await startCluster(context);
    const { redis } = cluster;
    await redis.set('another:tenant', 'untouched');
    const worker = cluster.worker();
    const controller = new AbortController();
    await cluster.atReport(10, () => controller.abort());
    const third = {
      k,
      cluster: cluster.url,
      certificate: join(cluster.folder, 'third.json'),
      signal: controller.signal,
    };
    const stopped = fit(DATA, third);
    const solves = [startSolve(cluster, 'first.json'), startSolve(cluster, 'second.json')];
    expect((await stopped).status).toBe('limit');
    for (const { result } of solves) expect(figuresOf(await result)).toEqual(figuresOf(alone));

    await until(async () => (await cluster.jobKeys()).length === 0);
    await worker.stop();
    expect([await redis.get('another:tenant'), await redis.ttl('another:tenant')]).toEqual(['untouched', -1]);
    for (const key of (await redis.keys('*')).filter((key) => key !== 'another:tenant')) {
      expect(key).toMatch(/^spca:/);
      expect(await redis.ttl(key), key).not.toBe(-1);
    }
  });
});
