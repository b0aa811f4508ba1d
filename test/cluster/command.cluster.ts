import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { KEYS } from '../../dist/cluster/protocol.js';
import { fit, InputError, path, solve } from '../../dist/index.js';
import { noiseRows, scratchFolder, toCsv, WINE } from '../support/cli.js';
import { startCluster, until } from './support.js';

const SECRET = 'hunter2';
const password = `${SECRET}/@ #`;
const HARD = scratchFolder().write('hard.csv', toCsv(noiseRows()));

describe.concurrent('--cluster', () => {
  it('waits for a worker and says so, uses it, stops at Ctrl-C, and prints no password', async (context) => {
    const cluster = await startCluster(context, { password });
    const { reached } = await cluster.atReport(3, () => solving.stop('SIGINT'));
    const solving = cluster.spca(['fit', HARD, '-k', '10', '--json', '--cluster', cluster.url]);
    await until(() => solving.stderr.includes(`note: no worker is connected to ${cluster.label}`));
    const working = cluster.spca(['worker', '--threads', '1'], {
      env: { SPCA_CLUSTER: `redis://${cluster.label}`, SPCA_CLUSTER_PASSWORD: password },
    });
    const solved = await reached;
    expect(solved.code).toBe(0);
    expect(JSON.parse(solved.stdout).status).toBe('limit');
    expect(solved.stderr).toMatch(/note: the cluster did [1-9]/);
    expect(await cluster.redis.llen(KEYS.queue('wait'))).toBe(0);

    const worked = await working.stop('SIGTERM');
    expect(worked).toMatchObject({ code: 0, stdout: '' });
    expect(worked.stderr).toMatch(
      /^worker: ready for 1 job at a time.*\nworker: received.*\nworker: stopped after \d+ jobs\.\n$/,
    );
    expect(JSON.stringify([solved, worked])).not.toContain(SECRET);
  });

  it('says before solving why Redis is of no use, without the password', async (context) => {
    const cluster = await startCluster(context, { password });
    const expectRefusal = async (url, message) => {
      const error = await fit('no-such-file.csv', { k: 2, cluster: url }).catch((error) => error);
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toContain(message);
      expect(inspect(error, { depth: null, showHidden: true })).not.toContain(SECRET);
    };
    await expectRefusal(`redis://:${SECRET}@${cluster.label}`, 'refuses the user name or the password');
    await expectRefusal(`redis://${cluster.label}`, 'needs a password');
    await expectRefusal(`${cluster.url}/99`, 'DB index is out of range');
    await cluster.server.stop('SIGKILL');
    await expectRefusal(cluster.url, `cannot reach Redis at ${cluster.label} (ECONNREFUSED)`);
  });

  it('notes that a short solve did not use it, in each operation', async (context) => {
    const { url: cluster, redis } = await startCluster(context);
    const results = [
      await fit(WINE, { k: 1, cluster }),
      await solve('sparse-pca', { cor: { Sigma: WINE }, set: { k: 1 }, cluster }),
      await path(WINE, { k: 1, cluster }),
    ];
    for (const { status, notes } of results)
      expect([status, notes.at(-1)]).toEqual([
        'optimal',
        expect.stringContaining('the cluster was not used'),
      ]);
    expect(await redis.keys('*')).toEqual([]);
  });

  it('stops at the signal while Redis is down, with a bound that is still open', async (context) => {
    const cluster = await startCluster(context);
    const controller = new AbortController();
    const onProgress = ({ stage }) => stage === 'waiting for Redis' && controller.abort();
    const solving = fit(noiseRows(100, 60), {
      k: 8,
      cluster: cluster.url,
      signal: controller.signal,
      onProgress,
    });
    await until(async () => (await cluster.jobKeys()).length > 0);
    await cluster.server.stop('SIGKILL');
    const { status, objective, bound } = await solving;
    expect(status).toBe('limit');
    expect(bound).toBeGreaterThan(1.001 * objective);
  });

  it('ends with a clear error when Redis is out of memory', async (context) => {
    const cluster = await startCluster(context);
    await cluster.redis.config('SET', 'maxmemory', '1');
    await expect(fit(noiseRows(100, 60), { k: 8, cluster: cluster.url })).rejects.toThrow('is out of memory');
  });
});
