import { readdirSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { GENERAL_BACKENDS } from '../../src/analysis/general/registry.js';
import { solveConic } from '../../src/backends/general.js';
import { CSDP, IS_LINUX, sandbox } from './support.js';

function setUp() {
  const box = sandbox();
  for (const [name, value] of Object.entries(box.env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const solve = (script) => {
    box.install('csdp', script);
    return solveConic(disc, GENERAL_BACKENDS.csdp, { gap: 1e-6, deadline: Infinity, cuts: 'tree' });
  };
  return { ...box, solve };
}

const row = (columns, values, constant) => ({ columns, values, constant });

/** Maximise 3x + 4y with ‖(x, y)‖ <= 1 and x + y <= 2, which SDPA holds in two blocks. */
const disc = {
  kind: 'conic',
  names: ['x', 'y'],
  integers: [],
  lower: new Float64Array(2).fill(-Infinity),
  upper: new Float64Array(2).fill(Infinity),
  objective: row([0, 1], [3, 4], 0),
  constraints: [
    { name: 'disc', cone: 'second-order', rows: [row([], [], 1), row([0], [1], 0), row([1], [1], 0)] },
    { name: 'line', cone: 'nonnegative', rows: [row([0, 1], [-1, -1], 2)] },
  ],
  blocks: [],
};

const cutBy = (filter) => `${CSDP} "$1" whole; ${filter} whole > "$2"`;
const CUT_SHORT = /solution is missing or cut short.*set TMPDIR/;

describe.skipIf(!IS_LINUX || !CSDP)('a csdp that', () => {
  it.each([
    ['is killed', 'kill -KILL $$', /ended by SIGKILL.*out of memory.*--backend sdp/],
    ['crashes', 'ulimit -c 0; kill -SEGV $$', /ended by SIGSEGV.*--backend sdp/],
    ['meets a limit on file size', `ulimit -c 0; ulimit -f 0; exec ${CSDP} "$@"`, /SIGXFSZ.*ulimit -f/],
    ['has no memory', 'exit 205', /csdp ran out of memory.*smaller/],
    ['lacks a library', 'exit 127', /exit status 127.*--backend sdp/],
    ['fails with the status for unbounded', 'exit 1', CUT_SHORT],
    ['fails with the status for infeasible', ': > "$2"; exit 2', CUT_SHORT],
    ['writes to a full disk', `exec ${CSDP} "$1" /dev/full`, CUT_SHORT],
    ['stops within the point', cutBy('head -c 30'), CUT_SHORT],
    ['stops after the point', cutBy('head -n 1'), CUT_SHORT],
    ['stops before the multipliers', cutBy('grep -v "^2 "'), CUT_SHORT],
    ['leaves out the last line', cutBy('head -n -1'), CUT_SHORT],
    ['stops within the last number', cutBy('head -c -6'), CUT_SHORT],
  ])('%s is reported, leaves nothing, and spoils no later solve', async (_, script, message) => {
    const { solve, at } = setUp();
    await expect(solve(script)).rejects.toThrow(message);
    const next = await solve(cutBy('cat'));
    expect(next).toMatchObject({ status: 'optimal', objective: expect.closeTo(5, 5) });
    expect(readdirSync(at('tmp'))).toEqual([]);
  });

  it('has no temporary folder is reported', async () => {
    const { solve, at } = setUp();
    vi.stubEnv('TMPDIR', at('absent'));
    await expect(solve('exit 0')).rejects.toThrow(/cannot be written in .*absent \(ENOENT.*set TMPDIR/);
  });
});
