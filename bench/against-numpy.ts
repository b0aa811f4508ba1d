import { spawnSync } from 'node:child_process';
import type { FitResult } from '../dist/index.js';
import { confirm, instances, type Instance } from './instances.js';
import { PLAIN_ENVIRONMENT, runCommand } from './process.js';
import { duration, median, ratio, startTable, verdict, type Options } from './report.js';

const CORRCOEF = `
import sys, time, numpy
data = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
data = data[:, data.std(axis=0) > 0]
started = time.perf_counter()
numpy.corrcoef(data, rowvar=False)
print(time.perf_counter() - started)`;

/** Seconds, or undefined without NumPy. */
function timeCorrcoef({ path }: Instance): number | undefined {
  const { status, stdout } = spawnSync('python3', ['-c', CORRCOEF, path], {
    env: PLAIN_ENVIRONMENT,
    encoding: 'utf8',
  });
  return status === 0 ? Number(stdout) : undefined;
}

function timeFit(instance: Instance): { seconds: number; megabytes: number } {
  const { result, megabytes } = runCommand<FitResult>(['fit', instance.path, '-k', String(instance.k)]);
  const { status, objective, bound, seconds } = result;
  if (status !== 'optimal') throw new Error(`${instance.name}: ${status}`);
  confirm(instance, objective!, bound!);
  return { seconds, megabytes };
}

/** Both sides start cold in a new process each time, and count from the data being in memory. */
export async function againstNumpy({ only }: Options): Promise<void> {
  const print = startTable('A whole proof against forming Σ in NumPy', [
    'Data',
    'k',
    'corrcoef',
    'spca fit',
    'Ratio',
    'At most 2×',
    'Peak memory',
    'Under 500 MB',
  ]);
  for (const instance of instances(/^(leukemia|arcene) 20$/, only)) {
    const rounds = Array.from({ length: 5 }, () => ({ numpy: timeCorrcoef(instance), ...timeFit(instance) }));
    if (rounds.some(({ numpy }) => numpy === undefined))
      return console.log('Skipped: python3 with NumPy is needed.');
    const numpy = median(rounds.map((round) => round.numpy!));
    const ours = median(rounds.map((round) => round.seconds));
    const peak = Math.max(...rounds.map((round) => round.megabytes));
    const speed = [duration(numpy), duration(ours), ratio(ours / numpy), verdict(ours <= 2 * numpy)];
    print(instance.name, instance.k, ...speed, `${peak.toFixed(0)} MB`, verdict(peak < 500));
  }
}
