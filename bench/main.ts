/** `npm run bench -- [--cap SECONDS] [--only PATTERN] [SECTION...]`. docs/benchmarks.md explains each section. */
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { againstBaseline } from './against-baseline.js';
import { againstCsdp } from './against-csdp.js';
import { againstNumpy } from './against-numpy.js';
import { againstScalar } from './against-scalar.js';
import { certificates } from './certificates.js';
import { cutsAgainstPaper } from './cuts-against-paper.js';
import { hard } from './hard.js';
import { MATERIAL } from './instances.js';
import { memory } from './memory.js';
import { parallel } from './parallel.js';
import { pathAgainstFits } from './path.js';
import { reading } from './reading.js';
import { rowRelaxation } from './row-relaxation.js';
import type { Section } from './report.js';
import { resampling } from './resampling.js';
import { startUp } from './start-up.js';
import { tall } from './tall.js';
import { variants } from './variants.js';
import { wide } from './wide.js';

const sections: Record<string, Section> = {
  scalar: againstScalar,
  numpy: againstNumpy,
  baseline: againstBaseline,
  cuts: cutsAgainstPaper,
  csdp: againstCsdp,
  rows: rowRelaxation,
  variants,
  reading,
  path: pathAgainstFits,
  start: startUp,
  certificates,
  memory,
  wide,
  tall,
  hard,
  parallel,
  resampling,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { cap: { type: 'string', default: '60' }, only: { type: 'string', default: '' } },
});
const chosen = positionals.length > 0 ? positionals : Object.keys(sections);
const unknown = chosen.find((name) => !Object.hasOwn(sections, name));

if (unknown !== undefined) {
  console.error(`There is no section "${unknown}". Choose from ${Object.keys(sections).join(', ')}.`);
  process.exitCode = 2;
} else if (!existsSync(MATERIAL)) {
  console.error(`The benchmark's data is not at ${MATERIAL}. Set SPCA_MATERIAL to the folder that holds it.`);
  process.exitCode = 2;
} else {
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
  for (const name of chosen) await sections[name]({ cap: Number(values.cap), only: new RegExp(values.only) });
}
