import { instances, load, prove } from './instances.js';
import { duration, race, ratio, startTable, verdict, type Options } from './report.js';

export async function againstScalar({ only }: Options): Promise<void> {
  const print = startTable('SIMD and threads against the scalar path', [
    'Data',
    'k',
    'Scalar, one thread',
    'SIMD, one thread',
    'As shipped',
    'Ratio',
    'At least 2×',
  ]);
  for (const instance of instances(/^((arrhythmia|micromass) 30|(colon|leukemia|arcene) 20)$/, only)) {
    const sigma = await load(instance);
    const [scalar, simd, shipped] = await race(
      () => prove(instance, sigma(), { threads: 1 }, 'scalar'),
      () => prove(instance, sigma(), { threads: 1 }),
      () => prove(instance, sigma()),
    );
    const times = [scalar, simd, shipped].map(duration);
    print(instance.name, instance.k, ...times, ratio(scalar / shipped), verdict(scalar >= 2 * shipped));
  }
}
