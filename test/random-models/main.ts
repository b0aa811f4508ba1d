/** Compares the back ends with one another and with enumeration. Model number N alone is `--seed N --runs 1`. */
import { spawnSync } from 'node:child_process';
import { Command, InvalidArgumentError } from 'commander';
import { compare, DECIDED, isKnown, UNDECIDED, waysFor } from './compare.js';
import { caseOf } from './generate.js';

function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Give a whole number below a billion.');
  return Number(text);
}

const {
  runs: count,
  seed: first,
  verbose,
} = new Command('compare')
  .option('--runs <N>', 'how many models', wholeNumber, 2000)
  .option('--seed <S>', 'the number of the first model', wholeNumber, 1)
  .option('--verbose', 'also show each model with a run that ends undecided')
  .parse()
  .opts();

const hasCsdp = !spawnSync('csdp').error;
if (!hasCsdp) console.log('csdp is not on the path, and is left out.');

const COLUMNS = ['models', 'known', 'native', 'runs', ...DECIDED, ...UNDECIDED, 'undecided', 'disagree'];
const tally: Record<string, Record<string, number>> = {};
const total = Object.fromEntries(COLUMNS.map((name) => [name, 0]));

for (let seed = first; seed < first + count; seed++) {
  const model = caseOf(seed);
  const { runs, disagreements } = await compare(model, waysFor(model, seed, hasCsdp));
  const isDecided = runs.map(({ ending }) => (DECIDED as readonly string[]).includes(ending));
  const counted = [
    'models',
    ...runs.flatMap(({ ending }) => (ending === 'error' ? ['runs'] : ['runs', ending])),
    ...(isKnown(model) ? ['known'] : []),
    ...(runs.some(({ backend }) => backend === 'native') ? ['native'] : []),
    ...(isDecided.includes(true) ? [] : ['undecided']),
    ...(disagreements.length > 0 ? ['disagree'] : []),
  ];
  tally[model.family] ??= Object.fromEntries(COLUMNS.map((name) => [name, 0]));
  for (const name of counted) for (const line of [tally[model.family], total]) line[name]++;

  if (disagreements.length > 0 || (verbose && isDecided.includes(false))) {
    console.log(`\nModel ${seed}: ${model.family}${model.edit ? `, ${model.edit}` : ''}\n${model.text}`);
    console.log(`data: ${JSON.stringify(model.data)}\nenumeration: ${model.least} to ${model.most}`);
    for (const { source, ending, least, most, message } of runs) {
      console.log(`${source}: ${ending}, ${message?.split('\n')[0] ?? `${least} to ${most}`}`);
    }
    for (const disagreement of disagreements) console.log(`DISAGREEMENT: ${disagreement}`);
  }
  if (total.models % 100 === 0)
    console.error(`${total.models} models, ${total.disagree} with a disagreement`);
}

console.table({ ...tally, total });
console.log(
  'Of the models: known, enumeration gives the answer; native, the native engine took it; undecided, no run decided it.',
);
process.exitCode = total.disagree > 0 ? 1 : 0;
