import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { noiseRows, projectPath, runCli, scratchFolder, startCli, toCsv } from '../support/cli.js';

const { folder, write } = scratchFolder();
const spca = (line) => runCli(line.split(' '), folder);
write('d.csv', 'a,b,c\n13,24,7\n13,24,3\n7,16,7\n7,16,3\n10,20,5\n');

describe('fit', () => {
  it('prints a short table, largest loading first', async () => {
    const { code, stdout, stderr } = await spca('fit d.csv -k 2 --scale covariance');
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toMatch(
      /^feature +loading +correlation with score\nb +0\.8000 +1\.0000\na +0\.6000 +1\.0000\n\nvariance +25 \(86\.2% of the total, 29\)\n/,
    );
    expect(stdout).toMatch(/\nbound +25\.0000\d \(proved\)\ngap +\S+\nstatus +optimal: /);
  });

  it('keeps notes out of the JSON stream', async () => {
    const { code, stdout, stderr } = await spca('fit d.csv -k 9 --json');
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ status: 'optimal', components: [{ features: ['a', 'b'] }] });
    expect(stderr).toMatch(/^note: .*no limit.*\n$/);
  });

  it('shows a tiny share', async () => {
    const diagonal = Array.from({ length: 500 }, (_, i) =>
      Array(500)
        .fill(0)
        .with(i, i === 0 ? 2 : 1),
    );
    write('diagonal.csv', toCsv(diagonal));
    expect((await spca('fit diagonal.csv --matrix -k 1')).stdout).toContain('2 (0.399% of the total, 501)');
  });

  it('takes a header of numbers when told so', async () => {
    write('years.csv', '2019,2020\n1,5\n2,9\n');
    const { stdout } = await spca('fit years.csv -k 2 --header --json');
    expect(JSON.parse(stdout).components[0].features).toEqual(['2019', '2020']);
  });

  it('keeps control characters from the terminal, and intact in JSON', async () => {
    const names = ['\x1b[31mred', 'two\nlines\x9b'];
    write('control.csv', `"${names.join('","')}",fl\x9bat\n1,2,0\n2,5,0\n`);
    const [table, json] = await Promise.all([
      spca('fit control.csv -k 2'),
      spca('fit control.csv -k 2 --json'),
    ]);
    expect(table.stdout).toContain('two\\u000alines');
    expect(table.stdout + table.stderr + json.stdout).not.toMatch(/(?!\n)\p{Cc}/u);
    expect(JSON.parse(json.stdout).components[0].features).toEqual(names);
  });
});

describe('solve', () => {
  it('prints non-zeros by feature name', async () => {
    const { code, stdout } = await spca('solve misdo --cov Sigma=d.csv --set k=2');
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /^z: 2 non-zeros of 3\n +a +1\n +b +1\n\nX: 4 non-zeros of 3 x 3\n +b, b +0\.64\n/,
    );
    expect(stdout).toMatch(/\nobjective +25\nbound /);
  });

  write('wide.csv', toCsv(noiseRows(5, 500)));
  const large = 'solve misdo --cor Sigma=wide.csv --no-header --set k=1 --json';

  it('writes large output in full', async () => {
    expect(JSON.parse((await spca(large)).stdout).variables.X).toHaveLength(500);
  });

  it('only notes that the reader has gone away', async () => {
    const { child, done } = startCli(large.split(' '), folder);
    child.stdout.destroy();
    expect(await done).toMatchObject({ code: 0, stderr: expect.stringMatching(/^note: the reader .*\n$/) });
  });
});

describe('check and explain', () => {
  it('passes a valid model', async () => {
    expect(await spca('check models/misdo.spca')).toMatchObject({
      code: 0,
      stdout: 'models/misdo.spca: ok\n',
    });
  });

  it('lists faults as JSON', async () => {
    write('typo.spca', 'var x: real\nmaximize y\n');
    const { code, stdout } = await spca('check typo.spca --json');
    expect(code).toBe(2);
    expect(JSON.parse(stdout)).toMatchObject({ valid: false, diagnostics: [{ file: 'typo.spca', line: 2 }] });
  });

  it('explains without data, and says so', async () => {
    const { code, stdout } = await spca('explain sparse-pca');
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /^pass +effect[^]*\nroute +sparse-eigenvalue\nreason +\S[^]*Stand-in values .* Sigma, k/,
    );
  });

  it('explains an unsupported model', async () => {
    write('extra.spca', `${readFileSync(projectPath('models/sparse-pca.spca'))}  x[1] + x[2] <= 0.1\n`);
    const { code, stdout } = await spca('explain extra.spca --cor Sigma=d.csv --set k=2 --json');
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ route: 'unsupported', standIns: [] });
  });
});

it('shows its version and its help', async () => {
  const { version } = JSON.parse(readFileSync(projectPath('package.json'), 'utf8'));
  expect(await spca('--version')).toMatchObject({ code: 0, stdout: `${version}\n` });
  expect(await spca('fit --help')).toMatchObject({ code: 0, stdout: expect.stringContaining('Examples:') });
});
