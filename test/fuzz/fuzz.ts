/** Feeds mutants of a target's seeds to a sandbox, and keeps those that crash or hang. */
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { Mutator } from './mutations.js';
import type { Outcome, Sandbox } from './sandbox.js';
import type { Target } from './targets.js';

export interface Failure extends Outcome {
  readonly file: string;
}

export interface Campaign {
  readonly runs: number;
  readonly seed: number;
  /** Takes the seeds, and the inputs that fail. */
  readonly folder: string;
  readonly onFailure: (failure: Failure) => void;
}

export async function fuzz(
  target: Target,
  sandbox: Sandbox,
  { runs, seed, folder, onFailure }: Campaign,
): Promise<Record<Outcome['verdict'], number>> {
  const seeds = await target.seeds(runs, seed);
  const pathOf = (name: string): string => join(folder, target.name, name);
  for (const { name, bytes } of seeds) {
    mkdirSync(dirname(pathOf(name)), { recursive: true });
    writeFileSync(pathOf(name), bytes);
  }

  const mutator = new Mutator(seeds, seed);
  const counts = { accepted: 0, refused: 0, crashed: 0, hung: 0 };
  for (let run = 1; run <= runs; run++) {
    // The seeds go first as they are, since a generated one is itself a new input.
    const { name, bytes } = run <= Math.min(seeds.length, runs / 4) ? seeds[run - 1] : mutator.next();
    const beside = (stem: string): string => pathOf(join(dirname(name), stem + extname(name)));
    writeFileSync(beside('mutant'), bytes);
    const outcome = await sandbox.run(target.name, beside('mutant'));
    counts[outcome.verdict]++;
    if (outcome.verdict === 'accepted' || outcome.verdict === 'refused') continue;
    const file = beside(`${outcome.verdict}-${run}`);
    renameSync(beside('mutant'), file);
    onFailure({ ...outcome, file });
  }
  return counts;
}
