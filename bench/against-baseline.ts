import { branchAndBound } from './baseline.js';
import { confirm, instances, load, prove } from './instances.js';
import { duration, race, ratio, startTable, verdict, type Options } from './report.js';

const GAP = 1e-6;

export async function againstBaseline({ cap, only }: Options): Promise<void> {
  const print = startTable(`The engine against the baseline, capped at ${cap} s`, [
    'Data',
    'k',
    'Baseline',
    'Its nodes',
    'spca',
    'Nodes',
    'Ratio',
    'At least 100×',
  ]);
  for (const instance of instances(only)) {
    const sigma = await load(instance);
    let nodes = 0;
    const [ours] = await race(async () => ({ nodes } = await prove(instance, sigma())));

    const started = performance.now();
    const baseline = branchAndBound(sigma(), instance.k, GAP, started + 1000 * cap);
    const theirs = (performance.now() - started) / 1000;
    confirm(instance, baseline.objective, baseline.bound);

    const gap = 1 - baseline.objective / baseline.bound;
    const capped = !baseline.finished;
    const met = theirs >= 100 * ours;
    print(
      instance.name,
      instance.k,
      capped ? `gap ${(100 * gap).toPrecision(2)}% at the cap` : duration(theirs),
      baseline.nodes,
      duration(ours),
      nodes,
      `${capped ? '> ' : ''}${ratio(theirs / ours)}`,
      theirs <= 1 ? '' : capped && !met ? 'NOT SHOWN' : verdict(met),
    );
  }
}
