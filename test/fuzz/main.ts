/** The long run: `tsx test/fuzz/main.ts [--runs N] [--seed S] [TARGET...]`. Exits with 1 on a crash or a hang. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { type Failure, fuzz } from './fuzz.js';
import { Sandbox, VERDICTS } from './sandbox.js';
import { targets } from './targets.js';

function count(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Give a positive integer.');
  return Number(text);
}

const command = new Command('fuzz')
  .addArgument(new Argument('[targets...]', 'all by default').choices(targets.map(({ name }) => name)))
  .option('--runs <N>', 'inputs for each target', count, 20_000)
  .option('--seed <S>', 'the same seed gives the same inputs', count, 1)
  .parse();
const { runs, seed } = command.opts<{ runs: number; seed: number }>();
const chosen = targets.filter(({ name }) => command.args.length === 0 || command.args.includes(name));

function printRow(name: string, cells: readonly (string | number)[]): void {
  console.log(name.padEnd(12) + cells.map((cell) => String(cell).padStart(10)).join(''));
}

function onFailure({ file, detail }: Failure): void {
  console.error(`${file}\n${detail.split('\n', 4).join('\n').slice(0, 600)}`);
  process.exitCode = 1;
}

const folder = mkdtempSync(join(tmpdir(), 'spca-fuzz-'));
const sandbox = new Sandbox();
try {
  printRow('target', [...VERDICTS, 'seconds']);
  for (const target of chosen) {
    const started = performance.now();
    const counts = await fuzz(target, sandbox, { runs, seed, folder, onFailure });
    const seconds = Math.round((performance.now() - started) / 1000);
    printRow(target.name, [...VERDICTS.map((verdict) => counts[verdict]), seconds]);
  }
} finally {
  sandbox.close();
  if (process.exitCode) console.log(`The failing inputs are in ${folder}`);
  else rmSync(folder, { recursive: true });
}
