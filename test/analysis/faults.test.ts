import { expect, it } from 'vitest';
import { withInputErrors } from '../../src/analysis/faults.js';
import { Workspace } from '../../src/linalg/workspace.js';

it('data that overfills the workspace is bad input, with advice', async () => {
  await expect(withInputErrors(() => Workspace.acquire().reserve(2 ** 32))).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(/4 GiB.*fewer features/),
  });
});
