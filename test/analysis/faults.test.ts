import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { withInputErrors } from '../../src/analysis/faults.js';
import { Workspace } from '../../src/linalg/workspace.js';
import { runCli, scratchFolder, WINE } from '../support/cli.js';

const { folder } = scratchFolder();

it('data that overfills the workspace is bad input, with advice', async () => {
  await expect(withInputErrors(() => Workspace.acquire().reserve(2 ** 32))).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(/4 GiB.*fewer features/),
  });
});

it.runIf(existsSync('/dev/full'))(
  'prints the answer, and writes the other files, when one meets a full disk',
  async () => {
    const certificate = join(folder, 'proof.json');
    const { code, stdout, stderr } = await runCli([
      'fit',
      WINE,
      '-k',
      '5',
      '--json',
      '--save',
      '/dev/full',
      '--certificate',
      certificate,
    ]);
    expect([code, JSON.parse(stdout).status, existsSync(certificate)]).toEqual([2, 'optimal', true]);
    expect(stderr).toContain('/dev/full cannot be written: the disk is full');
  },
);
