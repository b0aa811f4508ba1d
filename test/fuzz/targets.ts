/** What is fuzzed. To add a parser, add a row. */
import { ok } from 'node:assert';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { verify } from '../../src/analysis/certificates/verify.js';
import { explain } from '../../src/analysis/explain.js';
import { exportModel } from '../../src/analysis/export-model.js';
import { withInputErrors } from '../../src/analysis/faults.js';
import { InputError } from '../../src/analysis/input-error.js';
import { loadProgram } from '../../src/analysis/prepare.js';
import { loadScorer } from '../../src/analysis/scores/saved-fit.js';
import { transform } from '../../src/analysis/scores/transform.js';
import { FormatError, FORMATS, type Format } from '../../src/formats/index.js';
import { examples, models } from '../dsl/corpus.js';
import { PRELUDE } from '../dsl/prelude.js';
import { randomStatements } from './formulas.js';

export interface Seed {
  /** A relative path. The seeds are written to one folder, and a mutant beside its seed, with its extension. */
  readonly name: string;
  readonly bytes: Buffer;
}

export interface Target {
  readonly name: string;
  /** Valid files, for a campaign of so many runs. Those named .json are mutated in their structure too. */
  readonly seeds: (runs: number, seed: number) => Seed[] | Promise<Seed[]>;
  /** Returns to accept the file, and throws an InputError to refuse it. Anything else is a crash. */
  readonly run: (file: string) => unknown;
}

const pathOf = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const seedOf = (name: string, text: string): Seed => ({ name, bytes: Buffer.from(text) });
const stored = (name: string): Seed => ({
  name: name.replace(/.*\//, ''),
  bytes: readFileSync(pathOf(name)),
});

export const targets: Target[] = [
  { name: 'spca', seeds: modelSeeds, run: explainModel },
  { name: 'formulas', seeds: formulaSeeds, run: explainModel },
  ...FORMATS.map((format) => ({ name: format, seeds: () => programSeeds(format), run: readProgramFile })),
  {
    name: 'fit',
    seeds: () => ['../analysis/fit-version-1.json', 'seeds/numbered-fit.json'].map(stored),
    run: scoreWith,
  },
  { name: 'certificate', seeds: certificateSeeds, run: verifyOnWine },
];

function modelSeeds(): Seed[] {
  return [
    ...[...models, ...examples].map(({ file, text }) => seedOf(file.replace(/(\.spca)?$/, '.spca'), text)),
    ...['../../examples/best-subset.spca', 'seeds/linear.spca', 'seeds/conic.spca'].map(stored),
  ];
}

function formulaSeeds(runs: number, seed: number): Seed[] {
  const statements = randomStatements(Math.ceil(runs / 4), seed);
  return [
    seedOf('prelude.spca', `${PRELUDE}-1 <= x <= 1\n`),
    ...statements.map((text, at) => seedOf(`${at}.spca`, `include "prelude.spca"\n${text}\n`)),
  ];
}

/** A model that compiles to no route is refused, as `solve` would refuse it. */
async function explainModel(file: string): Promise<void> {
  const { route, reason, diagnostics } = await explain(file);
  if (route === 'unsupported') throw new InputError(reason, { diagnostics });
}

/** Our own exports, and a file with the sections that we read but never write. */
async function programSeeds(format: Format): Promise<Seed[]> {
  const names = format === 'lp' || format === 'mps' ? ['linear'] : ['linear', 'conic'];
  const exported = names.map(async (name) =>
    seedOf(`${name}.${format}`, (await exportModel(pathOf(`seeds/${name}.spca`), { format })).text),
  );
  return [...(await Promise.all(exported)), stored(`seeds/sections.${format}`)];
}

/** A refusal must give the line, and what is accepted must be a problem that a solver can be handed. */
async function readProgramFile(file: string): Promise<void> {
  const program = await withInputErrors(() =>
    loadProgram(file).catch((error) => {
      if (error instanceof FormatError)
        ok(/^:[1-9]\d*: /.test(error.message.slice(file.length)), error.message);
      throw error;
    }),
  );
  const { names, lower, upper, integers, objective, constraints } = program!.problem;
  const isColumn = (column: number): boolean => column in names;
  ok(
    lower.every((bound) => bound < Infinity) && upper.every((bound) => bound > -Infinity),
    'a bound is void',
  );
  ok(integers.every(isColumn), 'an integer is no column');
  for (const rows of [[objective], ...constraints.map(({ rows }) => rows)]) {
    for (const { columns, values, constant } of rows)
      ok(columns.every(isColumn) && values.every(Number.isFinite) && Number.isFinite(constant), 'a bad row');
  }
}

/** Between them they have every kind of proof and of step. */
function certificateSeeds(): Seed[] {
  return [
    '../certificate/version-1.json',
    ...['dual', 'rectangular', 'split'].map((name) => `seeds/${name}-proof.json`),
  ].map(stored);
}

/** A mutant may still be a proof, but not of a bound below its own component. */
async function verifyOnWine(file: string): Promise<void> {
  const result = await verify(file, pathOf('../../examples/wine.csv'));
  if (!result.valid) throw new InputError(result.reason);
  for (const { objective, bound } of result.components) ok(objective <= bound, 'a false bound');
}

/** Scores a row, and maps scores back. */
async function scoreWith(file: string): Promise<void> {
  const { scaling, components } = await withInputErrors(() => loadScorer(file));
  for (const inverse of [false, true]) {
    const row = Array.from(inverse ? components : scaling.features, (_, at) => at + 2);
    const { rows } = await transform(file, [row], { inverse });
    ok(rows[0].every(Number.isFinite), 'a result is not finite');
  }
}
