/** Solvers and threads that die. The faults come from limits on the process, or from a script that Node preloads. */
import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { noiseRows, toCsv } from '../support/cli.js';
import { CSDP, DISC, eventually, IS_LINUX, isRunning, LIBRARY, sandbox } from './support.js';

/** Runs a module in which `attempt` logs how a call ended, and `disc` solves DISC. Returns the log. */
async function logOf(body, { preload = '', flags = '', box = sandbox() } = {}) {
  box.write(
    'preload.cjs',
    `const threads = require('node:worker_threads'), fs = require('node:fs');\n${preload}`,
  );
  box.write(
    'main.mjs',
    `import fs from 'node:fs';
     import { setTimeout as sleep } from 'node:timers/promises';
     import { fit, solve } from '${LIBRARY}';
     const attempt = (call) => call.then(
       ({ status, objective }) => console.log(status, objective?.toFixed(3)),
       ({ name, message }) => console.log(name, message));
     const disc = (backend, more) => attempt(solve({ text: ${JSON.stringify(DISC)} }, { backend, ...more }));
     ${body}`,
  );
  const { code, stdout, stderr } = await box.run(`NODE_OPTIONS='-r ./preload.cjs' node ${flags} main.mjs`);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout.trim().split('\n');
}

const SOLVED = 'optimal 5.000';
const refusal = (pattern) => expect.stringMatching(new RegExp(`^InputError ${pattern.source}`));

/** Code that only the first worker thread runs. */
const inFirstThread = (code) => `if (threads.threadId === 1) { ${code} }`;

/** A module whose function `f` is one `unreachable` instruction. */
const TRAP = `new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(
  '0061736d0100000001040160000003020100070501016600000a05010300000b', 'hex'))).exports.f()`;

/** The solver's memory has started, and the first import that it calls in a solve then runs this code. */
const withinSolver = (code) => `
  const { instantiate, Instance } = WebAssembly;
  let isArmed = false;
  const rigged = (imports) => Object.fromEntries(Object.entries(imports).map(([name, group]) => [name,
    Object.fromEntries(Object.entries(group).map(([key, value]) => [key, typeof value !== 'function' ? value :
      (...words) => { if (isArmed) { isArmed = false; ${code}; } return value(...words); }]))]));
  WebAssembly.instantiate = (bytes, imports) => instantiate(bytes, rigged(imports));
  WebAssembly.Instance = function (module, imports) { return new Instance(module, imports && rigged(imports)); };
  let orders = 0;
  const { on } = threads.parentPort;
  threads.parentPort.on = function (event, listener) {
    return on.call(this, event, (order) => { isArmed = ++orders === 2; listener(order); });
  };`;

const DENSE = `var x: real[600] in [0, 1]
maximize sum(x)
subject to
  row[i in 1..600]: sum((1 + 1 / (i + j)) * x[j] for j in 1..600) <= 10`;

describe.skipIf(!IS_LINUX)('a solver', () => {
  // With the pages of 64 KiB that let each start, but not hold the dense model.
  describe.each([
    ['highs', 500],
    ['glpk', 300],
    ['scs', 300],
  ])('%s', (backend, pages) => {
    it('that traps in mid-solve is reported, and the next solve works', async () => {
      const preload = inFirstThread(withinSolver(TRAP));
      const log = await logOf(`for (let i = 0; i < 3; i++) await disc('${backend}');`, { preload });
      expect(log).toEqual([SOLVED, refusal(/\w+ aborted \(unreachable\).*another --backend/), SOLVED]);
    });

    it('that runs out of memory is reported, and the next solve works', async () => {
      const body = `await attempt(solve({ text: \`${DENSE}\` }, { backend: '${backend}' })); await disc('${backend}');`;
      const log = await logOf(body, { flags: `--wasm-max-mem-pages=${pages}` });
      expect(log).toEqual([refusal(/\w+ .*of memory\. Make the model smaller/), SOLVED]);
    });
  });
});

describe.skipIf(!IS_LINUX)('the thread of general solves', () => {
  const soon = (code) => inFirstThread(`setImmediate(() => { ${code} });`);
  it.each([
    ['exits', soon('process.exit(9)'), /highs stopped .*ended with status 9.*another --backend/],
    ['throws', soon('throw new Error("broken")'), /highs stopped .*\(broken\).*another --backend/],
    [
      'fills its heap',
      soon('for (const all = []; ; ) all.push(new Array(1e4).fill(0.5))'),
      /highs ran out of memory.*--max-old-space-size/,
    ],
  ])('is reported when it %s, and is replaced', async (_, preload, message) => {
    const flags = '--max-old-space-size=128';
    const log = await logOf(`await disc('highs'); await disc('highs');`, { preload, flags });
    expect(log).toEqual([refusal(message), SOLVED]);
  });

  it('is kept when a solve is stopped before it has loaded, which would leave its files open', async () => {
    const preload = inFirstThread(`while (!fs.existsSync('go'));`);
    const body = `let count = 0;
      process.on('worker', () => count++);
      for (let i = 0; i < 3; i++) await disc('sdp', { timeLimit: 0.01 });
      fs.writeFileSync('go', '');
      await disc('sdp');
      console.log(count);`;
    expect(await logOf(body, { preload })).toEqual([...Array(3).fill('limit undefined'), SOLVED, '1']);
  });

  it('is replaced when it dies between solves', async () => {
    const preload = inFirstThread(`setInterval(() => fs.existsSync('die') && process.exit(), 10);`);
    const body = `
      const started = new Promise((resolve) => process.once('worker', (worker) => worker.once('online', () => resolve(worker))));
      await disc('highs');
      const worker = await started;
      fs.writeFileSync('die', '');
      while (worker.threadId >= 0) await sleep(10);
      await disc('highs');`;
    expect(await logOf(body, { preload })).toEqual([SOLVED, SOLVED]);
  });
});

describe.skipIf(!IS_LINUX)('a thread of the tiled pass', () => {
  /** Fits the data with a helper twice, and then without. The first two of its columns are equal. */
  function fitWide(preload) {
    const box = sandbox();
    box.write('wide.csv', toCsv(noiseRows(100, 8000).map((row) => row.fill(row[0], 0, 2))));
    const body = `for (const threads of [2, 2, 1]) await attempt(fit('wide.csv', { k: 2, header: false, threads }));`;
    return logOf(body, { preload, box });
  }
  const FITTED = 'optimal 2.000';

  it.each([
    ['exits', 'process.exit(0)', /a worker thread died \(exit status 0\).*--threads 1/],
    ['traps', TRAP, /a worker thread died \(unreachable\).*--threads 1/],
  ])('is reported when it %s with a tile in hand', async (_, code, message) => {
    // The main thread takes no tile until the helper has had one.
    const preload = `
      ${inFirstThread(`Atomics.store = () => { fs.writeFileSync('taken', ''); ${code} };`)}
      const { add } = Atomics;
      if (threads.isMainThread) Atomics.add = (...words) => { while (!fs.existsSync('taken')); return add(...words); };`;
    expect(await fitWide(preload)).toEqual([refusal(message), FITTED, FITTED]);
  });

  it('is not missed when it cannot be started', async () => {
    const preload = `
      threads.Worker = function () { console.log('refused'); throw new Error('EAGAIN'); };
      require('node:module').syncBuiltinESMExports();`;
    expect(await fitWide(preload)).toEqual(['refused', FITTED, 'refused', FITTED, FITTED]);
  });
});

describe.skipIf(!IS_LINUX)('csdp and its folder', () => {
  /** A csdp that never ends, and tells its process id. */
  function withEndlessCsdp() {
    const box = sandbox();
    box.write('disc.spca', DISC);
    box.install('csdp', `echo $$ > ../../id; sleep 0.2; mv ../../id ../../pid; exec sleep 600`);
    const expectGone = async () => {
      await eventually(() => isRunning(Number(box.read('pid')))).toBe(false);
      await eventually(() => readdirSync(box.at('tmp'))).toEqual([]);
    };
    return { ...box, expectGone };
  }
  const UNTIL_RUNNING = `while (!fs.existsSync('pid')) await sleep(10); await sleep(100);`;

  it.each([
    ['SIGTERM', 1],
    ['SIGHUP', 1],
    ['SIGKILL', 1],
    ['SIGHUP', -1],
    ['SIGKILL', -1],
  ])('are gone after %s to the process (1) or its group (-1): %i', async (signal, sign) => {
    const { at, start, expectGone } = withEndlessCsdp();
    const { child, done } = start('exec spca solve disc.spca --backend csdp');
    await eventually(() => existsSync(at('pid'))).toBe(true);
    process.kill(sign * child.pid, signal);
    expect(await done).toMatchObject({ signal, stdout: '' });
    await expectGone();
  });

  it('are gone when the program that uses the library exits', async () => {
    const box = withEndlessCsdp();
    await logOf(`disc('csdp'); ${UNTIL_RUNNING} process.exit();`, { box });
    await box.expectGone();
  });

  it('are gone when their thread dies', async () => {
    const box = withEndlessCsdp();
    const body = `process.once('worker', async (worker) => { ${UNTIL_RUNNING} worker.terminate(); });
      await disc('csdp'); await disc('sdp');`;
    expect(await logOf(body, { box })).toEqual([refusal(/csdp stopped .*thread ended/), SOLVED]);
    await box.expectGone();
  });

  it('leave not even an entry in the process table when the solve is stopped', async () => {
    const box = withEndlessCsdp();
    const body = `const stop = new AbortController();
      const solving = disc('csdp', { signal: stop.signal });
      ${UNTIL_RUNNING} stop.abort(); await solving; await sleep(1000);
      console.log(fs.existsSync('/proc/' + Number(fs.readFileSync('pid'))), fs.readdirSync('tmp'));`;
    expect(await logOf(body, { box })).toEqual(['limit undefined', 'false []']);
  });

  it('are reported when the folder has no room', async () => {
    const { at, write, run } = sandbox();
    write('disc.spca', DISC);
    const { code, stderr } = await run('ulimit -f 0; spca solve disc.spca --backend csdp');
    expect(stderr).toMatch(/^error: the files for csdp cannot be written in .*EFBIG.*set TMPDIR.*\n$/);
    expect([code, readdirSync(at('tmp'))]).toEqual([2, []]);
  });

  it.skipIf(!CSDP)('are reported when csdp runs out of memory', async () => {
    const { install, write, run } = sandbox();
    // Its Schur complement takes 3 GB.
    write('wide.spca', 'var x: real[20000] in [0, 1]\nmaximize sum(x)\nsubject to\n  sum(x) <= 5\n');
    install('csdp', `ulimit -v 1000000; OPENBLAS_NUM_THREADS=1 exec ${CSDP} "$@"`);
    const { code, stderr } = await run('spca solve wide.spca --backend csdp');
    expect(stderr).toMatch(/^error: csdp ran out of memory\. Make the model smaller.*\n$/);
    expect(code).toBe(2);
  });
});

it.skipIf(!IS_LINUX)('memory that the system refuses the engine is reported', async () => {
  const { write, run } = sandbox();
  write('small.csv', toCsv(noiseRows(10, 5)));
  const { code, stderr } = await run('ulimit -v 3000000; spca fit small.csv --no-header -k 2');
  expect(stderr).toMatch(/^error: the system refuses the memory.*ulimit -v.*\n$/);
  expect(code).toBe(2);
});
