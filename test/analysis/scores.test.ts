import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fit, transform } from '../../src/index.js';
import { projectPath, runCli, scratchFolder, WINE } from '../support/cli.js';
import { fewRuns } from '../support/depth.js';
import { covarianceOf, factorModel } from '../support/instances.js';

const { folder, write } = scratchFolder();
const spca = (line) => runCli(line.split(' '), folder);

it('gives scores with the variances of the fit, at any offset, and maps them back to rows with those scores', async () => {
  const cases = fc.tuple(fc.nat(), fc.constantFrom('correlation', 'covariance'), fc.constantFrom(0, 1e9));
  await fc.assert(
    fc.asyncProperty(cases, async ([seed, scale, offset]) => {
      const rows = factorModel(seed, 10, 5).map((row) => row.map((cell) => cell + offset));
      const fitted = await fit(rows, { k: [3, 2], scale });
      const { rows: scores } = await transform(fitted, rows);
      const covariance = covarianceOf(scores);
      fitted.components.forEach(({ variance }, at) =>
        expect(covariance[at][at] / variance).toBeCloseTo(1, 9),
      );
      expect(fitted.components[1].scoreCorrelations[0]).toBeCloseTo(
        covariance[0][1] / Math.sqrt(covariance[0][0] * covariance[1][1]),
        9,
      );
      const again = await transform(fitted, (await transform(fitted, scores, { inverse: true })).rows);
      expect(again.rows).toEqual(scores.map((row) => row.map((score) => expect.closeTo(score, 5))));
    }),
    fewRuns(0.2),
  );
});

describe('a saved fit', () => {
  it('of version 1 still scores rows', async () => {
    const { rows } = await transform(projectPath('test/analysis/fit-version-1.json'), {
      names: ['b', 'a'],
      rows: [[24, 13]],
    });
    expect(rows).toEqual([[expect.closeTo(5, 12)]]);
  });

  it('matches columns by name, ignores the rest, and keeps text from running in a spreadsheet', async () => {
    write('train.csv', 'id,=cmd,b,c\nr1,13,24,7\nr2,13,24,3\nr3,7,16,7\nr4,7,16,3\nr5,10,20,5\n');
    write('new.csv', 'id,c,b,=cmd\n@row,n/a,16,7\n');
    await spca('fit train.csv -k 2 --scale covariance --save fit.json');
    expect(JSON.parse(readFileSync(join(folder, 'fit.json'), 'utf8'))).toMatchObject({
      format: 'spca-fit',
      version: 1,
    });
    expect((await spca('transform fit.json new.csv')).stdout).toMatch(
      /^,PC1\n"'@row",-(5|4\.9{12}\d*|5\.0{12}\d*)\n$/,
    );
    expect((await spca(`transform fit.json ${write('scores.csv', 'PC1\n0\n')} --inverse`)).stdout).toBe(
      `"'=cmd",b,c\n10,20,5\n`,
    );
    const { code, stderr } = await spca(`transform fit.json ${write('short.csv', 'b,c\n1,2\n')}`);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/short\.csv.*"=cmd"/)]);
  });

  it.each([
    ['{"format": "spca-fit", "version": 1, "comp', /not JSON, or is cut short/],
    ['{"format": "spca-fit", "version": 2}', /version 2 .* Update spca/],
    ['{"components": []}', /format and version are missing/],
    [
      readFileSync(projectPath('test/analysis/fit-version-1.json'), 'utf8').replace(
        '"means": [',
        '"means": [null, ',
      ),
      /a mean and a deviation/,
    ],
  ])('is refused when damaged (%#)', async (text, message) => {
    await expect(transform(write('damaged.json', text), [[1, 2, 3]])).rejects.toThrow(message);
  });

  it('is refused before the search where it cannot be written, or would replace the data', async () => {
    const data = write('own.csv', 'a,b\n1,2\n3,5\n4,4\n');
    await expect(fit(data, { k: 1, save: data })).rejects.toThrow(/is an input/);
    await expect(fit(data, { k: 1, save: join(folder, 'absent/fit.json') })).rejects.toThrow(
      /folder does not exist/,
    );
    expect(readdirSync(folder).filter((name) => name.startsWith('.'))).toEqual([]);
  });
});

describe('shrinkage', () => {
  const wine = readFileSync(WINE, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));

  // From scikit-learn 1.2.1: ledoit_wolf's weight, and the best of the 1287 supports of five on its matrix.
  it.each([
    ['correlation', 178, 0.04820414428710804, 3.322170990910548],
    ['covariance', 178, 0.010511181855753452, (97687.0454085555 * 178) / 177],
    ['correlation', 8, 0.7186996370545418, 1.7848424555827793],
  ])('agrees with scikit-learn on the %s scale, with %i rows', async (scale, count, weight, optimum) => {
    const rows = wine.slice(0, count);
    const { shrinkage, objective, bound } = await fit(rows, { k: 5, scale, shrink: true });
    expect(shrinkage).toBeCloseTo(weight, 12);
    expect(objective / optimum).toBeCloseTo(1, 9);
    expect(bound).toBeGreaterThan(optimum);
    const [first] = (await fit(rows, { k: [5, 2], scale, shrink: true })).components;
    expect(first.variance / optimum).toBeCloseTo(1, 9);
  });
});
