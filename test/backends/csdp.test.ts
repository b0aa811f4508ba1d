import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { projectPath } from '../support/cli.js';

/** Runs the command line with one folder as its path and its temporary folder, and this script there as `csdp`. */
function runWith(script?: string): { stdout: string; stderr: string; files: string[] } {
  const folder = mkdtempSync(join(tmpdir(), 'spca-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  if (script) writeFileSync(join(folder, 'csdp'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  const command = [projectPath('dist/bin/spca.js'), 'fit', projectPath('examples/wine.csv')];
  const options = '-k 5 --method relax --backend csdp --json'.split(' ');
  const { stdout, stderr } = spawnSync(process.execPath, [...command, ...options], {
    env: { PATH: folder, TMPDIR: folder },
    encoding: 'utf8',
  });
  return { stdout, stderr, files: readdirSync(folder) };
}

it('says how to install a missing csdp', () => {
  const { stderr, files } = runWith();
  expect(stderr).toMatch(/csdp cannot be run.*coinor-csdp/);
  expect(files).toEqual([]);
});

it.skipIf(process.platform === 'win32')('keeps the best answer when Ctrl-C reaches csdp as well', () => {
  const { stdout, files } = runWith('kill -INT $PPID $$');
  expect(JSON.parse(stdout)).toMatchObject({ status: 'limit', boundKind: 'proved' });
  expect(files).toEqual(['csdp']);
});
