import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { projectPath, runCli, scratchFolder, WINE } from '../support/cli.js';

const { folder, write } = scratchFolder();
const spca = (line) => runCli(line.split(' '), folder);
const has = (program) => spawnSync(program, ['--version']).error === undefined;

write(
  'knapsack.spca',
  'var z: binary[4]\nmaximize dot([8, 11, 6, 4], z)\nsubject to\nweight: dot([5, 7, 4, 3], z) <= 14',
);
write(
  'eigen.spca',
  'var X: psd[3]\nmaximize dot([[2, 1, 0], [1, 2, 1], [0, 1, 2]], X)\nsubject to\ntrace(X) == 1',
);

it.each(['lp', 'mps', 'cbf', 'dat-s'])('solves what it exports as %s', async (ending) => {
  expect(await spca(`export knapsack.spca -o out.${ending}`)).toMatchObject({
    code: 0,
    stdout: `wrote out.${ending}\n`,
  });
  const { stdout } = await spca(`solve out.${ending} --json`);
  expect(JSON.parse(stdout)).toMatchObject({
    status: 'optimal',
    objective: 21,
    sense: 'maximize',
    backend: 'highs',
  });
});

it.skipIf(!has('glpsol'))('exports what glpsol solves to the same value', async () => {
  await spca('export knapsack.spca -o glpsol.lp');
  execFileSync('glpsol', ['--lp', 'glpsol.lp', '-o', 'glpsol.txt'], { cwd: folder });
  expect(readFileSync(join(folder, 'glpsol.txt'), 'utf8')).toMatch(/Objective: .* = 21 \(MAX/);
});

it.skipIf(!has('csdp'))(
  'exports what csdp solves to the same value, but for the sign that it notes',
  async () => {
    expect((await spca('export eigen.spca -o eigen.dat-s')).stderr).toMatch(/^note: /);
    const output = execFileSync('csdp', ['eigen.dat-s'], { cwd: folder, encoding: 'utf8' });
    expect(Number(/Dual objective value: (\S+)/.exec(output)[1])).toBeCloseTo(-2 - Math.SQRT2, 5);
  },
);

it.each([
  ['export knapsack.spca -o bad.txt', /Use \.lp, \.mps, \.cbf or \.dat-s/],
  ['export knapsack.spca -o absent/bad.lp', /absent\/bad\.lp cannot be written: its folder does not exist/],
  ['export eigen.spca -o bad.lp', /X >> 0/],
  ['solve absent.mps', /absent\.mps/],
])('refuses spca %s, and leaves no file', async (line, message) => {
  const { code, stderr } = await spca(line);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(readdirSync(folder).filter((name) => name.includes('bad'))).toEqual([]);
});

it('says how to install glpk.js where it is missing', () => {
  const install = join(folder, 'install');
  mkdirSync(join(install, 'node_modules'), { recursive: true });
  for (const path of ['dist', 'models', 'package.json'])
    cpSync(projectPath(path), join(install, path), { recursive: true });
  for (const name of Object.keys(
    JSON.parse(readFileSync(projectPath('package.json'), 'utf8')).dependencies,
  )) {
    symlinkSync(projectPath(`node_modules/${name}`), join(install, 'node_modules', name));
  }
  const line = [join(install, 'dist/bin/spca.js'), 'fit', WINE, '-k', '5', '--backend', 'glpk'];
  const { status, stderr } = spawnSync(process.execPath, line, { encoding: 'utf8' });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/npm install glpk\.js/)]);
});
