import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { COMMAND } from './process.js';
import { duration, race, ratio, startTable, verdict } from './report.js';

const WINE = fileURLToPath(new URL('../examples/wine.csv', import.meta.url));

/** The whole process of a small fit, against Node doing nothing. */
export async function startUp(): Promise<void> {
  const print = startTable('Start-up', [
    'Environment',
    'node -e 0',
    'spca fit on wine',
    'Ratio',
    'At most 4×',
  ]);
  // Node reads extra certificates at every start, which slows both sides alike and so flatters the ratio.
  const { NODE_EXTRA_CA_CERTS: certificates, ...without } = process.env;
  const environments = {
    'As it is': process.env,
    ...(certificates && { 'Without NODE_EXTRA_CA_CERTS': without }),
  };
  for (const [name, env] of Object.entries(environments)) {
    const run =
      (...words: string[]) =>
      async (): Promise<void> => {
        if (spawnSync(process.execPath, words, { env }).status !== 0)
          throw new Error(`node ${words.join(' ')} failed`);
      };
    const [bare, whole] = await race(run('-e', '0'), run(COMMAND, 'fit', WINE, '-k', '5'));
    print(name, duration(bare), duration(whole), ratio(whole / bare), verdict(whole <= 4 * bare));
  }
}
