/** Relaxation (20) on our `sdp`, against Debian's csdp on the file that we export. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { exportModel, solve } from '../dist/index.js';
import { confirm, instances, parametersOf, type Instance } from './instances.js';
import { PLAIN_ENVIRONMENT } from './process.js';
import { duration, ratio, startTable, verdict, type Options } from './report.js';

const MODEL = 'relaxations/strong';
const ACCURACIES = [1e-4, 1e-6];

/** CSDP's defaults, but for the accuracy. */
const parametersFor = (
  accuracy: number,
): string => `axtol=${accuracy} atytol=${accuracy} objtol=${accuracy} pinftol=1e8 dinftol=1e8 maxiter=100
  minstepfrac=0.9 maxstepfrac=0.97 minstepp=1e-8 minstepd=1e-8 usexzgap=1 tweakgap=0 affine=0 printlevel=1
  perturbobj=1 fastmode=0`;

/** The value is NaN where the cap came first. */
async function timeCsdp(
  instance: Instance,
  accuracy: number,
  cap: number,
): Promise<{ seconds: number; value: number }> {
  const folder = mkdtempSync(join(tmpdir(), 'spca-bench-'));
  try {
    const { text } = await exportModel(MODEL, { ...parametersOf(instance), format: 'dat-s' });
    writeFileSync(join(folder, 'strong.dat-s'), text);
    writeFileSync(join(folder, 'param.csdp'), `${parametersFor(accuracy).split(/\s+/).join('\n')}\n`);
    const started = performance.now();
    const { stdout } = spawnSync('csdp', ['strong.dat-s'], {
      cwd: folder,
      env: PLAIN_ENVIRONMENT,
      encoding: 'utf8',
      timeout: 1000 * cap,
    });
    return {
      seconds: (performance.now() - started) / 1000,
      value: -Number(/Dual objective value: (\S+)/.exec(stdout)?.[1]),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function againstCsdp({ cap, only }: Options): Promise<void> {
  const print = startTable(`Relaxation (20) against csdp capped at ${2 * cap} s`, [
    'Data',
    'k',
    'Accuracy',
    'csdp',
    'sdp',
    'Bound',
    'Ratio',
    'At least 5×',
  ]);
  if (spawnSync('csdp').error) return console.log('Skipped: csdp is needed.');
  const chosen = instances(/^(miniboone \d+|communities 10)$/, only);
  for (const [instance, accuracy] of chosen.flatMap((each) =>
    ACCURACIES.map((level) => [each, level] as const),
  )) {
    const theirs = await timeCsdp(instance, accuracy, 2 * cap);
    const { status, bound, seconds } = await solve(MODEL, {
      ...parametersOf(instance),
      backend: 'sdp',
      gap: accuracy,
    });
    confirm(instance, -Infinity, bound!);
    if (status !== 'optimal' || Math.abs(theirs.value / bound! - 1) > 10 * accuracy) {
      throw new Error(`${instance.name}: sdp is ${status} at ${bound}, and csdp has ${theirs.value}`);
    }
    const more = Number.isNaN(theirs.value) ? '> ' : '';
    const speed = theirs.seconds / seconds;
    print(
      instance.name,
      instance.k,
      accuracy.toExponential(),
      more + duration(theirs.seconds),
      duration(seconds),
      bound!.toFixed(6),
      more + ratio(speed),
      verdict(speed >= 5),
    );
  }

  const printLarge = startTable('Relaxation (20) at p = 274, to 1e-3', [
    'Data',
    'k',
    'Status',
    'Bound',
    'Time',
  ]);
  for (const instance of instances(/^arrhythmia (5|10|20)$/, only)) {
    const { status, bound, seconds } = await solve(MODEL, {
      ...parametersOf(instance),
      gap: 1e-3,
      timeLimit: 5 * cap,
    });
    confirm(instance, -Infinity, bound!);
    printLarge(instance.name, instance.k, status, bound!.toFixed(4), duration(seconds));
  }
}
