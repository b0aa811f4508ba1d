/** Whether the time to read a file grows in step with its size, and how much memory that takes. */
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { duration, median, ratio, startTable, verdict, type Options } from './report.js';

interface Form {
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
  readonly separator: string;
  readonly cell: (value: number) => string;
}

interface Reading {
  readonly seconds: number;
  readonly megabytes: number;
}

const plain = (value: number): string => value.toFixed(5);
const FORMS: readonly Form[] = [
  { name: 'tall', rows: 20_000, columns: 100, separator: ',', cell: plain },
  { name: 'wide', rows: 100, columns: 20_000, separator: '\t', cell: plain },
  {
    name: 'quoted decimal commas',
    rows: 20_000,
    columns: 100,
    separator: ';',
    cell: (value) => `"${plain(value).replace('.', ',')}"`,
  },
  { name: 'full precision', rows: 10_000, columns: 100, separator: ',', cell: String },
];
const GROWTH = 10;
const LARGEST_RATIO = 12;
const ROUNDS = 3;
const DISTINCT_ROWS = 100;

const READER = `
  import { readTable } from ${JSON.stringify(new URL('../dist/data/read-table.js', import.meta.url).href)};
  const started = performance.now();
  await readTable(process.argv[1]);
  const seconds = (performance.now() - started) / 1000;
  console.log(JSON.stringify({ seconds, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }));`;

export async function reading({ only }: Options): Promise<void> {
  const print = startTable('Reading a file, and one with ten times the rows', [
    'Form',
    'Files',
    'Numbers',
    'Times',
    'Ratio',
    'Peak memory',
    `At most ${LARGEST_RATIO}×`,
  ]);
  const folder = mkdtempSync(join(tmpdir(), 'spca-reading-'));
  try {
    for (const form of FORMS.filter(({ name }) => only.test(name))) {
      const counts = [form.rows, GROWTH * form.rows];
      const files = counts.map((rows, at) => generate(join(folder, `${at}.csv`), form, rows));
      const rounds = Array.from({ length: ROUNDS }, () => files.map(readInOwnProcess));
      const middle = (field: keyof Reading): number[] =>
        files.map((_, at) => median(rounds.map((round) => round[at][field])));
      const [small, large] = middle('seconds');
      print(
        form.name,
        megabytes(files.map((file) => statSync(file).size / 1e6)),
        megabytes(counts.map((rows) => (8 * rows * form.columns) / 1e6)),
        `${duration(small)}, ${duration(large)}`,
        ratio(large / small),
        megabytes(middle('megabytes')),
        verdict(large / small <= LARGEST_RATIO),
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function generate(file: string, { columns, separator, cell }: Form, rows: number): string {
  const line = (textAt: (column: number) => string): string =>
    `${Array.from({ length: columns }, (_, column) => textAt(column)).join(separator)}\n`;
  const block = Array.from({ length: DISTINCT_ROWS }, (_, row) =>
    line((column) => cell(100 * Math.sin(row * columns + column))),
  ).join('');
  writeFileSync(
    file,
    line((column) => `feature${column + 1}`),
  );
  for (let row = 0; row < rows; row += DISTINCT_ROWS) appendFileSync(file, block);
  return file;
}

/** A process's peak memory never falls, so each reading needs its own. */
function readInOwnProcess(file: string): Reading {
  const words = ['--input-type=module', '--eval', READER, file];
  const { stdout } = spawnSync(process.execPath, words, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return JSON.parse(stdout) as Reading;
}

function megabytes(values: readonly number[]): string {
  return `${values.map(Math.round).join(', ')} MB`;
}
