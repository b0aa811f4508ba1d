/** `npm run reproduce -- [--cap SECONDS] [--only PATTERN] [--out FOLDER] [SECTION...]`. docs/paper.md explains it. */
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { MATERIAL } from '../instances.js';
import type { Options } from '../report.js';
import { exactMethods } from './exact-methods.js';
import { largeScale } from './large-scale.js';
import { minors } from './minors.js';
import { DOCS, publish } from './page.js';
import type { PaperSection } from './section.js';
import { plainRelaxations, strengthenedRelaxations } from './semidefinite.js';
import { synthetic } from './synthetic.js';

const SECTIONS: Readonly<Record<string, PaperSection>> = {
  table1: exactMethods,
  table2: plainRelaxations,
  table3: strengthenedRelaxations,
  table4: minors,
  table5: largeScale,
  synthetic,
};

interface Request extends Options {
  readonly names: readonly string[];
  /** Undefined where the results are only printed. */
  readonly folder: string | undefined;
}

/** Throws where the arguments are wrong, or the data is missing. */
function readRequest(): Request {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { cap: { type: 'string', default: '20' }, only: { type: 'string' }, out: { type: 'string' } },
  });
  const known = Object.keys(SECTIONS);
  const names = positionals.length > 0 ? positionals : known;
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new Error(`There is no section "${unknown}". Choose from ${known.join(', ')}.`);
  const cap = Number(values.cap);
  if (!(cap > 0 && cap < Infinity))
    throw new Error(`--cap takes a positive number of seconds, not "${values.cap}".`);
  if (names.some((name) => name !== 'synthetic') && !existsSync(MATERIAL)) {
    throw new Error(`The tables' data is not at ${MATERIAL}. Set SPCA_MATERIAL to the folder that holds it.`);
  }
  // Part of a table must not replace the whole of it in docs/.
  const folder = values.out ?? (values.only === undefined ? DOCS : undefined);
  return { names, cap, only: new RegExp(values.only ?? ''), folder };
}

async function reproduce({ names, folder, ...options }: Request): Promise<void> {
  const machine = `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`;
  console.log(machine);
  for (const name of names) {
    const output = await SECTIONS[name](options);
    if (folder === undefined) continue;
    publish(folder, name, output);
    publish(folder, 'machine', { markdown: `Measured on ${machine}, with one thread.` });
  }
  console.log(
    folder === undefined ? '\nWith --only and no --out, nothing is written.' : `\nWritten to ${folder}.`,
  );
}

let request: Request | undefined;
try {
  request = readRequest();
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 2;
}
if (request) await reproduce(request);
