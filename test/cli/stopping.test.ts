import { execFileSync } from 'node:child_process';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { noiseRows, runCli, scratchFolder, startCli, toCsv } from '../support/cli.js';

const { folder, write } = scratchFolder();
const NOISE = toCsv(noiseRows());
const fitNoise = (file) => ['fit', file, '-k', '10', '--no-header', '--json'];

function expectIncumbent({ code, stdout, stderr }) {
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const { status, boundKind, objective, bound, components } = JSON.parse(stdout);
  expect({ status, boundKind }).toEqual({ status: 'limit', boundKind: 'proved' });
  expect(bound).toBeGreaterThan(objective);
  expect(components[0].variance).toBe(objective);
}

it('stops at the time limit, and shows no progress off a terminal', async () => {
  expectIncumbent(await runCli([...fitNoise(write('noise.csv', NOISE)), '--time-limit', '0.8']));
});

describe.skipIf(process.platform === 'win32')('Ctrl-C', () => {
  /** A named pipe opens only once the command reads it, and by then the command is listening for the signal. */
  async function startOnPipe(name) {
    const path = join(folder, name);
    execFileSync('mkfifo', [path]);
    const run = startCli(fitNoise(path));
    onTestFinished(() => void run.child.kill('SIGKILL'));
    return { ...run, pipe: await open(path, 'w') };
  }

  it('prints the incumbent', async () => {
    const { child, done, pipe } = await startOnPipe('once');
    await pipe.writeFile(NOISE);
    await pipe.close();
    await sleep(700);
    child.kill('SIGINT');
    expectIncumbent(await done);
  });

  it('ends the process when repeated', async () => {
    const { child, done, pipe } = await startOnPipe('twice');
    const presses = setInterval(() => child.kill('SIGINT'), 200);
    const outcome = await done;
    clearInterval(presses);
    await pipe.close();
    expect(outcome).toMatchObject({ signal: 'SIGINT', stdout: '' });
  });
});
