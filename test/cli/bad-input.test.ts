import { readFileSync } from 'node:fs';
import { describe, it } from 'vitest';
import { projectPath, runCli, scratchFolder } from '../support/cli.js';
import { IS_THOROUGH } from '../support/depth.js';

const { folder, write } = scratchFolder();
write('t.csv', 'a,b\n4,2\n2,3\n');
write('wide.csv', 'a,b,c\n4,2,1\n2,3,1\n');
write('asymmetric.csv', 'a,b\n4,2\n1,3\n');
write('nan.csv', 'a,b\n4,2\nNaN,3\n');
write('ragged.csv', 'a,b\n4,2\n3\n');
write('typo.spca', 'var x: real\nmaximize y\n');
write('extra.spca', `${readFileSync(projectPath('models/sparse-pca.spca'))}  x[1] + x[2] <= 0.1\n`);

describe.concurrent('bad input exits 2 and names the cause', () => {
  const cases = [
    ['fit t.csv -k 0', /k.* must be a positive integer.* but it is 0/],
    ['fit t.csv -k -1', /positive integer.* but it is -1/],
    ['fit t.csv -k 2.5', /positive integer.* but it is 2\.5/],
    ['fit t.csv -k abc', /positive integer.* but it is "abc"/],
    ['fit t.csv', /positive integer.* but it is missing/],
    ['fit asymmetric.csv --matrix -k 1', /not symmetric: row 1, column 2 \(a, b\) is 2.*Correct the matrix/],
    ['fit wide.csv --matrix -k 1', /wide\.csv is not square/],
    ['fit nan.csv -k 1 --json', /nan\.csv, line 3, column "a": "NaN" is a missing value/],
    ['fit ragged.csv -k 1', /ragged\.csv, line 3: the row has 1 cell/],
    ['fit absent.csv -k 1', /absent\.csv: there is no such file/],
    ['fit t.csv -k 1 --matrix --scale covariance', /--scale applies to observations/],
    ['fit t.csv -k 1 --backend gurobi', /back end must be auto, native, highs, .* but it is "gurobi"/],
    ['fit t.csv -k 1 --time-limit soon', /time limit must be a number of seconds/],
    ['fit t.csv -k 1 --matrx', /unknown option '--matrx'[^]*spca fit --help/],
    ['fit', /missing required argument 'data'/],
    ['fitt', /unknown command 'fitt'/],
    ['', /Usage: spca/],
    ['solve misdo --data Sigma=t.csv', /the parameter k has no value[^]*--set k=/],
    ['solve misdo --data Sigma=t.csv --set k=2.5', /k must be .*integer.*2\.5/],
    ['solve misdo --data Sigma=t.csv --set k=0', /must be a positive integer/],
    ['solve misdo --data Sigma=asymmetric.csv --set k=1', /asymmetric\.csv is not symmetric/],
    ['solve misdo --set k', /Write a name, = and a value, as in k=5/],
    ['solve misdo --data t.csv', /Write a name, = and a value, as in Sigma=/],
    ['solve misdo --set k=abc', /value of k must be a finite number, but it is "abc"/],
    ['solve misdo --set k=1 --set k=2', /k is given twice/],
    ['solve misdo --data Sigma=t.csv --data Sigma=t.csv', /Sigma is given twice/],
    ['solve misdo --data Sigma=t.csv --cor Sigma=t.csv', /Sigma is bound by both --data and --cor/],
    ['solve extra.spca --data Sigma=t.csv --set k=1', /extra\.spca:12:3: error/],
    ['solve absent.spca', /absent\.spca: there is no such file/],
    ['check typo.spca', /^typo\.spca:2:10: error: .*\n 2 \| maximize y\n.*\^\n.*help/],
  ];

  // Each starts a process, so the quick run takes every second one.
  it.for(cases.filter((_, at) => IS_THOROUGH || at % 2 === 1))(
    'spca %s',
    async ([line, message], { expect }) => {
      const { code, stdout, stderr } = await runCli(line.split(' ').filter(Boolean), folder);
      expect(stderr).toMatch(message);
      expect(stderr).not.toMatch(/^\s+at /m);
      expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    },
  );
});
