import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fit, verify } from '../dist/index.js';
import { confirm, instances } from './instances.js';
import { duration, race, startTable, verdict, type Section } from './report.js';

const percent = (plain: number, certified: number): string => `${Math.round(100 * (certified / plain - 1))}%`;

/** `fit` from the file to its result, without and with a certificate; then the check. */
export const certificates: Section = async ({ only }) => {
  const print = startTable('Certificates', [
    'data',
    'k',
    'fit',
    'with a certificate',
    'added',
    'size',
    'check',
  ]);
  const folder = mkdtempSync(join(tmpdir(), 'spca-bench-'));
  const certificate = join(folder, 'proof.json');
  const totals = [0, 0];
  const misses: number[] = [];
  try {
    for (const instance of instances(only)) {
      const { name, path, k } = instance;
      const options = { k, matrix: path.endsWith('.matrix.csv'), threads: 1 };
      const times = await race(
        () => fit(path, options),
        () => fit(path, { ...options, certificate }),
      );
      const result = await verify(certificate, path);
      if (!result.valid) throw new Error(`${name}, k = ${k}: ${result.reason}`);
      const [{ objective, bound, gap }] = result.components;
      if (!(gap! <= 1e-6)) throw new Error(`${name}, k = ${k}: the certificate proves a gap of ${gap}`);
      confirm(instance, objective, bound);
      times.forEach((time, at) => (totals[at] += time));
      if (times[1] >= 1.2 * times[0]) misses.push(times[0]);
      const size = `${Number((statSync(certificate).size / 1000).toPrecision(3))} kB`;
      print(name, k, ...times.map(duration), percent(times[0], times[1]), size, duration(result.seconds));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  const [plain, certified] = totals;
  console.log(
    `\nAll verify. Together they add ${percent(plain, certified)}; under 20%: ${verdict(certified < 1.2 * plain)}.`,
  );
  if (misses.length > 0)
    console.log(`MISSED on ${misses.length} fits, of at most ${duration(Math.max(...misses))}.`);
};
