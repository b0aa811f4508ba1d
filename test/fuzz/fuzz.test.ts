/** One file, so that its tests share one sandbox: starting it costs more than most of them. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { transform } from '../../src/analysis/scores/transform.js';
import { scratchFolder } from '../support/cli.js';
import { IS_THOROUGH } from '../support/depth.js';
import { type Failure, fuzz } from './fuzz.js';
import { costly, type Oversized, oversized, times } from './oversized.js';
import { CAPS, Sandbox } from './sandbox.js';
import { targets } from './targets.js';

const { folder, write } = scratchFolder();
const sandbox = new Sandbox();
afterAll(() => sandbox.close());

const refusal = (words: string) => ({ verdict: 'refused', detail: expect.stringContaining(words) });
const crash = (words: string) => ({ ...refusal(words), verdict: 'crashed' });
const ACCEPTED = { verdict: 'accepted', detail: '' };
const runModel = (name: string, text: string) => sandbox.run('spca', write(name, text));

it.each(targets)('mutants of $name neither crash nor hang', async (target) => {
  const failures: Failure[] = [];
  const onFailure = (failure: Failure) => failures.push(failure);
  const seed = Number(process.env.SPCA_SEED ?? 1);
  const { accepted, refused } = await fuzz(target, sandbox, {
    runs: IS_THOROUGH ? 600 : 30,
    seed,
    folder,
    onFailure,
  });
  expect(failures).toEqual([]);
  expect(Math.min(accepted, refused)).toBeGreaterThan(0);
});

describe('past a limit', () => {
  const expectRefusal = async ({ extension, text, words }: Oversized, within: Sandbox) => {
    const target = extension === 'json' ? 'fit' : extension;
    expect(await within.run(target, write(`large.${extension}`, text()))).toEqual(refusal(words));
  };

  it.each(oversized)('$name', (input) => expectRefusal(input, sandbox));

  it.runIf(IS_THOROUGH).each(costly)('$name', { timeout: 300_000 }, async (input) => {
    const roomy = new Sandbox({ seconds: 200, megabytes: 4096 });
    await expectRefusal(input, roomy).finally(() => roomy.close());
  });

  it.each([
    ['spca', 'spca', '3 MB'],
    ['lp', 'lp', '300 MB'],
    ['fit', 'json', '300 MB'],
  ])('a huge %s file is not read', async (target, extension, words) => {
    const file = write(`huge.${extension}`, '');
    truncateSync(file, 2e9);
    expect(await sandbox.run(target, file)).toEqual(refusal(words));
  });
});

describe('includes', () => {
  it('are limited in depth, in number and in their total length', async () => {
    for (let at = 1; at <= 1000; at++) write(`many/${at}.spca`, '');
    const many = times(1000, (at) => `include "many/${at}.spca"`);
    expect(await runModel('many.spca', many)).toEqual(refusal('1000 files'));
    for (let at = 1; at <= 33; at++) write(`deep/${at}.spca`, `include "${at + 1}.spca"`);
    expect(await runModel('deep.spca', 'include "deep/1.spca"')).toEqual(refusal('32 deep'));
    const half = '#'.repeat(500_000);
    write('half.spca', half);
    expect(await runModel('long.spca', `include "half.spca"\n${half}`)).toEqual(
      refusal('1,000,000 characters'),
    );
  });

  it('do not double through diamonds', async () => {
    const both = (level: number) => `include "a${level}.spca"\ninclude "../diamond/b${level}.spca"`;
    for (let level = 1; level <= 30; level++)
      for (const side of 'ab')
        write(`diamond/${side}${level}.spca`, level < 30 ? both(level + 1) : 'var t: real');
    expect(await runModel('diamond/top.spca', both(1))).toEqual(ACCEPTED);
  });

  it('find a cycle through a link to a file or to a folder', async () => {
    symlinkSync('cycle.spca', join(folder, 'alias.spca'));
    symlinkSync('.', join(folder, 'here'));
    for (const path of ['alias.spca', 'here/cycle.spca'])
      expect(await runModel('cycle.spca', `include "${path}"`)).toEqual(refusal('form a cycle'));
  });

  it('read nothing but a regular .spca file', async () => {
    symlinkSync(write('notes.txt', 'private words'), join(folder, 'link.spca'));
    symlinkSync(write('real.spca', 'var t: real'), join(folder, 'good.spca'));
    symlinkSync('loop.spca', join(folder, 'loop.spca'));
    mkdirSync(join(folder, 'folder.spca'));
    execFileSync('mkfifo', [join(folder, 'pipe.spca')]);
    const including = (name: string) => runModel('main.spca', `include "${name}.spca"`);
    const linked = await including('link');
    expect(linked).toEqual(refusal('is a link to another kind of file'));
    expect(linked.detail).not.toContain('private');
    expect(await including('folder')).toEqual(refusal('is a folder'));
    expect(await including('pipe')).toEqual(refusal('is a pipe'));
    expect(await including('loop')).toEqual(refusal('cannot find'));
    expect(await including('good')).toEqual(ACCEPTED);
  });
});

describe('within the limits', () => {
  it.each([
    ['sizes and bounds that use their own dimension', 'param A: real[n + 1, n] in [0, n]\nvar t: real'],
    ['a long list of numbers', `var y: real[3000]\nsubject to\ny <= [${times(3000, String, ',')}]`],
    ['many arguments', `var t: real\nsubject to\nmax(${times(1500, () => 't', ',')}) <= 1`],
    [
      "JavaScript's own names",
      'param __proto__: real[constructor]\nvar toString: real\nsubject to\nprototype: toString <= __proto__["__proto__"]',
    ],
  ])('%s compile', async (_, text) => expect(await runModel('fine.spca', text)).toEqual(ACCEPTED));

  it("a default that uses its own parameter's dimension is refused", async () => {
    expect(await runModel('own.spca', 'param S: psd[n] = eye(n)')).toEqual(
      refusal('the default of S uses n'),
    );
  });
});

describe('a saved fit', () => {
  const fitOf = (deviation: number, loading: number, count = 1) => ({
    format: 'spca-fit',
    version: 1,
    scaling: { scale: 'correlation' as const, features: [1], means: [0], deviations: [deviation] },
    components: new Array(count).fill({ features: [1], loadings: [loading] }),
  });

  it.each([
    [5e-324, 1],
    [1, 1e308],
    [1e308, 1e-5],
  ])('gives no infinite result with a deviation of %d and a loading of %d', async (deviation, loading) => {
    const file = write('extreme.json', JSON.stringify(fitOf(deviation, loading)));
    expect(await sandbox.run('fit', file)).toEqual(refusal('beyond double precision'));
  });

  it('gives no result that is too large to hold', async () => {
    const rows = new Array(20_001).fill([1]);
    await expect(transform(fitOf(1, 1, 10_000), rows)).rejects.toThrow('200,000,000 numbers');
  });
});

it.runIf(IS_THOROUGH)('the sandbox reports a crash, a hang and too much memory', async () => {
  const table = new URL('./planted.ts', import.meta.url);
  const planted = new Sandbox({ ...CAPS, megabytes: 250 }, table);
  try {
    expect(await planted.run('throws', '')).toEqual(crash('TypeError: planted'));
    expect(await planted.run('grows', '')).toEqual(crash('over the cap'));
    expect((await planted.run('spins', '', 0.2)).verdict).toBe('hung');
  } finally {
    planted.close();
  }
});
