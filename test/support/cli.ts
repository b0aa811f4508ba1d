import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const projectPath = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const WINE = projectPath('examples/wine.csv');

/** A temporary folder for one test file, and a way to write into it that returns the path. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'spca-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name, content) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  };
  return { folder, write };
}

/** Starts the built command. `done` resolves once it has exited and its output is read. */
export function startCli(args, cwd?) {
  const child = spawn(process.execPath, [projectPath('dist/bin/spca.js'), ...args], { cwd });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const done = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => resolve({ code, signal, ...output }));
  });
  return { child, done };
}

export const runCli = (args, cwd?) => startCli(args, cwd).done;

export const toCsv = (rows) => rows.map((row) => `${row.join(',')}\n`).join('');

/** Seeded uniform noise. At 100 x 300 with k = 10, no search closes the gap. */
export function noiseRows(count = 100, width = 300) {
  let state = 1;
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  return Array.from({ length: count }, () => Array.from({ length: width }, next));
}
