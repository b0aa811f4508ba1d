import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { addressOf } from '../../dist/cluster/address.js';
import { KEYS } from '../../dist/cluster/protocol.js';
import { serve } from '../../dist/cluster/worker.js';
import { projectPath } from '../support/cli.js';

export const COMMAND = [projectPath('dist/bin/spca.js')];
export const COMMAND_WITH_SHORT_TURNS = [
  '--import',
  projectPath('test/cluster/short-turns.js'),
  projectPath('dist/cli/main.js'),
];

// No test may reach a cluster of the person who runs it.
delete process.env.SPCA_CLUSTER;
delete process.env.SPCA_CLUSTER_PASSWORD;

/** Waits for a true value. The cap only catches a hang. */
export async function until(condition) {
  for (const end = Date.now() + 80_000; Date.now() < end; await sleep(15)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`never true: ${condition}`);
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

function startProcess(program, args, env = {}) {
  const child = spawn(program, args, { env: { ...process.env, ...env } });
  const run = {
    child,
    stdout: '',
    stderr: '',
    done: once(child, 'close').then(([code]) => ({ code, stdout: run.stdout, stderr: run.stderr })),
    stop: (signal) => (child.kill(signal), run.done),
  };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (run[name] += text));
  return run;
}

/** A Redis server of the test's own, on loopback. All that is started through it ends with the test. */
export async function startCluster({ onTestFinished }, { password = undefined, settings = [] } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'spca-redis-'));
  const port = await freePort();
  const endings = [() => rmSync(folder, { recursive: true, force: true })];
  onTestFinished(async () => {
    for (const end of endings.reverse()) await end();
  });
  const own = (run) => (endings.push(() => run.stop('SIGKILL')), run);
  const client = () => {
    const options = {
      host: '127.0.0.1',
      port,
      password,
      maxRetriesPerRequest: null,
      retryStrategy: () => 50,
    };
    const redis = new Redis({ ...options, disconnectTimeout: 0 }).on('error', () => undefined);
    endings.push(() => redis.disconnect());
    return redis;
  };

  const cluster = {
    folder,
    label: `127.0.0.1:${port}`,
    url: `redis://${password ? `:${encodeURIComponent(password)}@` : ''}127.0.0.1:${port}`,
    server: undefined,
    redis: undefined,

    async startRedis() {
      const args = [
        '--bind',
        '127.0.0.1',
        '--port',
        String(port),
        '--dir',
        folder,
        '--save',
        '',
        ...settings,
      ];
      const server = own(
        startProcess('redis-server', password ? [...args, '--requirepass', password] : args),
      );
      const ended = server.done.then(({ stdout }) => Promise.reject(new Error(`Redis ended: ${stdout}`)));
      await Promise.race([ended, until(() => server.stdout.includes('Ready to accept'))]);
      cluster.server = server;
    },

    spca: (args, { command = COMMAND, env = {} } = {}) =>
      own(startProcess(process.execPath, [...command, ...args], env)),

    /** A worker in this process, which is cheaper to start than the command. */
    worker(beat = 1000) {
      const controller = new AbortController();
      const lines = [];
      const tell = (line) => lines.push(line);
      const done = serve(addressOf(cluster.url), { threads: 1, beat, signal: controller.signal, tell });
      const stop = () => (controller.abort(), done);
      endings.push(stop);
      return { lines, stop };
    },

    /** Resolves once it listens. `reached` resolves with what `act` returns at the report of that number. */
    async atReport(count, act) {
      const listener = client();
      await listener.psubscribe(KEYS.reports('*'));
      let seen = 0;
      return {
        reached: new Promise((resolve) => listener.on('pmessage', () => ++seen === count && resolve(act()))),
      };
    },

    /** The id of a job that some worker holds. */
    activeJob: () => cluster.redis.lindex(KEYS.queue('active'), 0),
    jobKeys: async () =>
      (await cluster.redis.keys(KEYS.queue('*'))).filter((key) => /[\da-f]{64}$/.test(key)),
  };
  await cluster.startRedis();
  cluster.redis = client();
  return cluster;
}
