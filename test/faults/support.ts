import { spawn, spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { projectPath } from '../support/cli.js';

/** These tests use /dev/full, /proc and the shell. */
export const IS_LINUX = process.platform === 'linux';

/** The real program, where it is installed. */
export const CSDP = spawnSync('sh', ['-c', 'command -v csdp'], { encoding: 'utf8' }).stdout?.trim();

export const LIBRARY = projectPath('dist/index.js');

/** Its optimum is 5, at (0.6, 0.8). */
export const DISC = 'var x: real[2]\nmaximize 3 * x[1] + 4 * x[2]\nsubject to\n  norm2(x) <= 1\n';

/** A folder for one test, with `bin` at the head of its path, and `tmp` as its temporary folder. */
export function sandbox() {
  const folder = mkdtempSync(join(tmpdir(), 'spca-faults-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const at = (name) => join(folder, name);
  for (const name of ['bin', 'tmp', 'out']) mkdirSync(at(name));
  const env = { PATH: `${at('bin')}:${process.env.PATH}`, TMPDIR: at('tmp') };
  const write = (name, text) => writeFileSync(at(name), text);
  const read = (name) => readFileSync(at(name), 'utf8');

  function install(name, script) {
    write(`bin/${name}`, `#!/bin/sh\n${script}\n`);
    chmodSync(at(`bin/${name}`), 0o755);
  }
  install('node', `exec '${process.execPath}' "$@"`);
  install('spca', `exec node '${projectPath('dist/bin/spca.js')}' "$@"`);

  /** Runs a line of bash in a process group of its own. */
  function start(line) {
    const child = spawn('bash', ['--norc', '-c', line], { cwd: folder, env, detached: true });
    onTestFinished(() => {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGKILL');
    });
    const output = { stdout: '', stderr: '' };
    for (const name in output) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    const done = new Promise((resolve) =>
      child.on('close', (code, signal) => resolve({ code, signal, ...output })),
    );
    return { child, done };
  }
  return { at, env, write, read, install, start, run: (line) => start(line).done };
}

/** Waits for something that must come. The cap only catches a hang. */
export const eventually = (look) => expect.poll(look, { timeout: 30_000, interval: 10 });

/** A process that has ended, but that nothing has waited for, does not count. */
export function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
