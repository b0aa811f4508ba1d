/** The bundled command with its real turns and times. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { noiseRows, scratchFolder, toCsv } from '../support/cli.js';
import { startCluster, until } from './support.js';

const { write } = scratchFolder();
const WIDE = write('wide.csv', toCsv(noiseRows(100, 200)));
/** It takes seconds at k = 8, and does not end at k = 10. */
const HARD = write('hard.csv', toCsv(noiseRows()));
const TIME = { timeout: 150_000 };
const figuresOf = ({ stdout }) => {
  const { notes, ...figures } = JSON.parse(stdout, (name, value) => (name === 'seconds' ? undefined : value));
  return [figures, notes.join('\n')];
};

it.for([
  ['fit', HARD, '-k', '8', '--exclude', '1'],
  ['solve', 'sparse-pca', '--cor', `Sigma=${HARD}`, '--set', 'k=8'],
  ['path', HARD, '-k', '1..8'],
  ['path', WIDE, '-k', '2..4', '--folds', '40', '--bootstrap', '150', '--shrink', '--exclude', '3'],
])('gives the answer of one machine for %s', TIME, async (args, context) => {
  const { spca, url } = await startCluster(context);
  for (let count = 0; count < 2; count++) spca(['worker', '--cluster', url, '--threads', '1']);
  const [together, notes] = figuresOf(await spca([...args, '--json', '--cluster', url]).done);
  expect(notes).toMatch(/the cluster did [1-9]/);
  expect(together).toEqual(figuresOf(await spca([...args, '--json', '--threads', '1']).done)[0]);
});

it('writes a certificate that verifies, and no password into any file', TIME, async (context) => {
  const { spca, url, folder } = await startCluster(context, { password: 'hunter2' });
  spca(['worker', '--cluster', url, '--threads', '2']);
  const files = ['certificate', 'save', 'report'].map((name) => [`--${name}`, join(folder, name)]);
  const { stderr } = await spca(['fit', HARD, '-k', '8', '--cluster', url, ...files.flat()]).done;
  expect(stderr).toMatch(/the cluster did [1-9]/);
  for (const [, file] of files) expect(readFileSync(file, 'utf8')).not.toContain('hunter2');
  expect((await spca(['verify', files[0][1], HARD]).done).code).toBe(0);
});

it.for(['SIGKILL', 'SIGSTOP'])(
  'exits at the time limit and at Ctrl-C after Redis gets %s',
  TIME,
  async (signal, context) => {
    const cluster = await startCluster(context);
    const worker = cluster.spca(['worker', '--cluster', cluster.url, '--threads', '1']);
    const { reached } = await cluster.atReport(3, () => cluster.server.child.kill(signal));
    const args = ['fit', HARD, '-k', '10', '--json', '--cluster', cluster.url];
    const [timed, interrupted] = [cluster.spca([...args, '--time-limit', '20']), cluster.spca(args)];
    await reached;
    for (const { code, stdout } of [await timed.done, await interrupted.stop('SIGINT')])
      expect([code, JSON.parse(stdout).status]).toEqual([0, 'limit']);
    expect((await worker.stop('SIGINT')).code).toBe(0);
  },
);

it('gives up on a Redis that never answers', TIME, async (context) => {
  const { server, spca, url } = await startCluster(context);
  server.child.kill('SIGSTOP');
  const { code, stderr } = await spca(['fit', HARD, '-k', '2', '--cluster', url]).done;
  expect([code, stderr]).toEqual([2, expect.stringContaining('no answer in 5 s')]);
});

it('drops the jobs of a coordinator that was killed', TIME, async (context) => {
  const cluster = await startCluster(context);
  const solving = cluster.spca(['fit', HARD, '-k', '10', '--cluster', cluster.url]);
  await until(() => solving.stderr.includes('no worker'));
  await solving.stop('SIGKILL');
  const keys = await cluster.redis.keys('*');
  for (const key of keys) expect(await cluster.redis.ttl(key), key).toBeGreaterThan(0);
  expect(await cluster.jobKeys()).not.toEqual([]);
  await new Promise((resolve) => setTimeout(resolve, 16_000));
  const worker = cluster.spca(['worker', '--cluster', cluster.url]);
  await until(async () => (await cluster.jobKeys()).length === 0);
  expect((await worker.stop('SIGTERM')).stderr).toContain('stopped after 0 jobs');
});

it('takes over from a killed worker', TIME, async (context) => {
  const cluster = await startCluster(context);
  const startWorker = () => cluster.spca(['worker', '--cluster', cluster.url, '--threads', '2']);
  const victim = startWorker();
  const { reached } = await cluster.atReport(4, () => victim.stop('SIGKILL'));
  const solving = cluster.spca(['fit', HARD, '-k', '8', '--json', '--cluster', cluster.url]);
  await Promise.race([reached, solving.done]);
  expect(solving.stdout).toBe('');
  const heir = startWorker();
  expect(JSON.parse((await solving.done).stdout).status).toBe('optimal');
  expect(heir.stderr).toContain('put a job back in the queue');
});
