/** Single jobs, through a coordinator's own interface. */
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { addressOf } from '../../dist/cluster/address.js';
import { Damage, encodeCanonically } from '../../dist/cluster/codec.js';
import { Coordinator } from '../../dist/cluster/coordinator.js';
import { briefKeyOf, CHUNK_BYTES, EDITION, hashOf, KEYS, seal } from '../../dist/cluster/protocol.js';
import { callRoll, fetchBrief, sendBrief } from '../../dist/cluster/store.js';
import { defaultTuning } from '../../dist/oracle/tuning.js';
import { startCluster, until } from './support.js';

const size = 200;
const entries = Float64Array.from({ length: size * size }, (_, at) => {
  const [row, column] = [Math.floor(at / size), at % size];
  return row === column ? 1 : Math.sin((row + 1) ** 2 * (column + 1) ** 2) / 8;
});
const BRIEF = { matrix: { kind: 'dense', size, entries }, cardinality: 30, tuning: defaultTuning(size, 30) };
const root = {
  features: Int32Array.from({ length: size }, (_, at) => at),
  weights: new Float32Array(size).fill(1),
  picks: 30,
  clipped: false,
};
/** No support reaches this threshold, and no machine can prove so. */
const ENDLESS = { open: { included: [], nodes: [root] }, threshold: 2.9, budget: Infinity, recording: false };

async function hire(context, cluster, brief = BRIEF) {
  const lines = [];
  const coordinator = await Coordinator.open(addressOf(cluster.url), {
    beat: 100,
    tell: (line) => lines.push(line),
  });
  context.onTestFinished(() => coordinator.close());
  return { coordinator, crew: coordinator.hire('subtree', brief), lines };
}

it('keeps the lock through a long job, hands it back when stopped, and gives it up once it is dismissed', async (context) => {
  const cluster = await startCluster(context);
  const { redis } = cluster;
  const beat = 200;
  const first = cluster.worker(beat);
  const { crew } = await hire(context, cluster);
  void crew.run(ENDLESS);
  const key = KEYS.queue(await until(cluster.activeJob));
  const token = await redis.get(`${key}:lock`);
  const life = await redis.pttl(`${key}:lock`);
  expect(life).toBeGreaterThan(0);
  await sleep(1.5 * 5 * beat);
  expect(await redis.get(`${key}:lock`)).toBe(token);

  await first.stop();
  expect([await redis.llen(KEYS.queue('wait')), await cluster.activeJob()]).toEqual([1, null]);

  const second = cluster.worker(beat);
  await until(cluster.activeJob);
  crew.dismiss();
  await until(async () => (await cluster.jobKeys()).length === 0);
  expect(second.lines).toContain('gave up 1 job of a solve that has ended.');
});

describe.concurrent('a coordinator', () => {
  it('ends with the reason when a job keeps failing', async (context) => {
    const cluster = await startCluster(context);
    const worker = cluster.worker();
    const { crew } = await hire(context, cluster);
    await expect(crew.run({ ...ENDLESS, open: { included: [size], nodes: [] } })).rejects.toThrow(
      /a job keeps failing on the cluster, last on .+ \(the job does not fit its data\)/,
    );
    expect(worker.lines.filter((line) => line.startsWith('a job failed'))).toHaveLength(3);
  });

  it('refuses and deletes a report that is cut, of another job or of another shape', async (context) => {
    const cluster = await startCluster(context);
    const brief = await briefKeyOf(encodeCanonically({ kind: 'subtree', brief: BRIEF }));
    const id = hashOf(brief, encodeCanonically(ENDLESS));
    const report = { reliesOnSigns: false, nodes: 1, work: 1 };
    const runWith = async (bytes) => {
      await cluster.redis.hset(KEYS.reports(brief), id, bytes);
      return (await hire(context, cluster)).crew.run(ENDLESS);
    };
    for (const bytes of [seal(id, report).subarray(0, -1), seal(brief, report), seal(id, {})]) {
      await expect(runWith(bytes)).rejects.toThrow('a report in Redis is damaged');
      expect(await cluster.redis.exists(KEYS.reports(brief))).toBe(0);
    }
    expect(await runWith(seal(id, report))).toEqual(report);
  });

  it('counts the slots of its own edition, names another, and takes its jobs back', async (context) => {
    const cluster = await startCluster(context);
    await callRoll(cluster.redis, [{ id: 'old', edition: '0.0.1/0', slots: 64 }], 90_000);
    const { coordinator, crew, lines } = await hire(context, cluster);
    const least = crew.appetite;
    void crew.run(ENDLESS);
    await until(() => lines.length > 0);
    expect(lines[0]).toMatch(/^no worker is connected.*Those there run spca 0\.0\.1\/0/);
    await until(async () => (await cluster.jobKeys()).length === 1);

    await callRoll(
      cluster.redis,
      [3, 4].map((slots) => ({ id: `${slots}`, edition: EDITION, slots })),
      90_000,
    );
    await until(() => crew.appetite === 7 * least);
    await coordinator.close();
    expect(await cluster.jobKeys()).toEqual([]);
  });

  it('sends large data in chunks, which a worker checks against the hash', async (context) => {
    const { redis } = await startCluster(context);
    const bytes = Buffer.alloc(2 * CHUNK_BYTES + 5, 'seven b');
    const key = await briefKeyOf(bytes);
    await sendBrief(redis, key, bytes, new AbortController().signal);
    expect(await redis.hstrlen(KEYS.brief(key), String(2 * CHUNK_BYTES))).toBe(5);
    expect(bytes.equals(await fetchBrief(redis, key))).toBe(true);
    await redis.hset(KEYS.brief(key), String(2 * CHUNK_BYTES), 'wrong');
    await expect(fetchBrief(redis, key)).rejects.toThrow(Damage);
    expect(await fetchBrief(redis, key)).toBeUndefined();
  });
});
