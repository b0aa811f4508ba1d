import { join } from 'node:path';
import type { FitResult } from '../dist/index.js';
import { MATERIAL } from './instances.js';
import { runCommand } from './process.js';
import { ending, startTable, verdict, type Section } from './report.js';
import { inFolder, writeNoise } from './synthetic.js';

export const hard: Section = ({ cap, only }) =>
  inFolder(async (folder) => {
    const arrhythmia = [join(MATERIAL, 'data/arrhythmia.matrix.csv'), '--matrix'];
    const cases = [
      { name: 'arrhythmia', data: arrhythmia, k: 50, known: 16.831696, target: 0.01 },
      { name: 'colon', data: [join(MATERIAL, 'data/colon.csv')], k: 50, known: 44.206835, target: 0.001 },
      { name: 'noise', data: [writeNoise(join(folder, 'noise.csv'), 100, 300)], k: 10, target: 0.05 },
      { name: 'arrhythmia', data: arrhythmia, k: 100, known: 19.430704 },
    ];
    const print = startTable(`Hard trees, within ${cap} s`, [
      'Data',
      'k',
      'Variance',
      'Closed in',
      'Nodes',
      'Target',
      '',
    ]);
    for (const { name, data, k, known, target } of cases.filter(({ name, k }) => only.test(`${name} ${k}`))) {
      const { result } = runCommand<FitResult>([
        'fit',
        ...data,
        '-k',
        String(k),
        '--time-limit',
        String(cap),
      ]);
      if (known && result.bound! < known - 1e-6)
        throw new Error(`${name}, k = ${k}: the bound is below ${known}`);
      const against = target ? [`${100 * target}%`, verdict(result.gap! <= target)] : ['', ''];
      print(name, k, result.objective!.toFixed(6), ending(result), result.nodes, ...against);
    }
  });
