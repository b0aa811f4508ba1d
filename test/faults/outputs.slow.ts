/** Every command and every output, against a full disk and a closed pipe. */
import { readdirSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { scratchFolder, WINE } from '../support/cli.js';
import { IS_LINUX, sandbox } from './support.js';

const SAVED = `${scratchFolder().folder}/fit.json`;
const MODEL = `misdo --cor Sigma='${WINE}' --set k=3`;

beforeAll(() => fit(WINE, { k: 13, save: SAVED }));

/** Opens descriptor 3 on a pipe whose reader has gone. */
const CLOSED_PIPE = 'mkfifo pipe; exec 4<>pipe 3>pipe 4<&-';

describe
  .skipIf(!IS_LINUX)
  .each([
    `fit '${WINE}' -k 20`,
    `path '${WINE}' -k 3`,
    `transform '${SAVED}' '${WINE}'`,
    `solve sparse-pca --cor Sigma='${WINE}' --set k=3 --backend glpk --json`,
    'check misdo',
    'explain misdo',
    `export ${MODEL} -o out/model.cbf`,
    'fit --help',
  ])('spca %s', (command) => {
  it('reports a full standard output', async () => {
    const { code, stderr } = await sandbox().run(`spca ${command} > /dev/full`);
    expect(stderr).toMatch(/^(note: .*\n)*error: standard output .*the disk is full\. Free some space.*\n$/);
    expect(code).toBe(70);
  });

  it('reports standard output that fills up on the way', async () => {
    const line = `head -c 1048570 /dev/zero > log; ulimit -f 1024; spca ${command} >> log`;
    expect(await sandbox().run(line)).toMatchObject({
      code: 70,
      stderr: expect.stringMatching(/is incomplete: .*ulimit -f/),
    });
  });

  it('ends well when the reader of standard output has gone', async () => {
    const { code, stderr } = await sandbox().run(`${CLOSED_PIPE}; spca ${command} >&3`);
    expect(stderr).toMatch(/^(note: .*\n)*note: the reader of standard output closed it.*\n$/);
    expect(code).toBe(0);
  });

  it('ends well when the reader of both streams has gone', async () => {
    expect(await sandbox().run(`${CLOSED_PIPE}; spca ${command} >&3 2>&3`)).toMatchObject({ code: 0 });
  });
});

describe.skipIf(!IS_LINUX).each(['2>&3', '2>/dev/full', '2>&-'])('with standard error lost by %s', (loss) => {
  it('an answer with a note is printed', async () => {
    const { code, stdout } = await sandbox().run(`${CLOSED_PIPE}; spca fit '${WINE}' -k 20 --json ${loss}`);
    expect(JSON.parse(stdout)).toMatchObject({ status: 'optimal', notes: [expect.any(String)] });
    expect(code).toBe(0);
  });

  it('bad input keeps its status', async () => {
    expect(await sandbox().run(`${CLOSED_PIPE}; spca fit absent -k 2 ${loss}`)).toMatchObject({ code: 2 });
  });
});

describe
  .skipIf(!IS_LINUX)
  .each([
    `fit '${WINE}' -k 13 --save`,
    `fit '${WINE}' -k 3 --report`,
    `fit '${WINE}' -k 8,8 --certificate`,
    `export ${MODEL} -o`,
    `transform '${SAVED}' '${WINE}' -o`,
  ])('spca %s', (command) => {
  it('reports a full disk', async () => {
    const { code, stderr } = await sandbox().run(`ln -s /dev/full file.cbf; spca ${command} file.cbf`);
    expect(stderr).toMatch(/^error: file.cbf cannot be written: the disk is full\. Free some space.*\n$/m);
    expect(code).toBe(2);
  });

  it('keeps the old file, and no draft, when the write stops half-way', async () => {
    const { at, write, read, run } = sandbox();
    write('out/file.cbf', 'old');
    const { code, stderr } = await run(`ulimit -f 1; spca ${command} out/file.cbf`);
    expect(stderr).toMatch(/^error: out\/file.cbf cannot be written: .*ulimit -f.*\n$/m);
    expect([code, readdirSync(at('out')), read('out/file.cbf')]).toEqual([2, ['file.cbf'], 'old']);
  });

  it('reports a pipe whose reader has gone', async () => {
    const line = `exec 3> >(:); wait $!; ln -s /dev/fd/3 file.cbf; spca ${command} file.cbf`;
    const { code, stderr } = await sandbox().run(line);
    expect(stderr).toMatch(/^error: file.cbf cannot be written: its reader closed the pipe.*\n$/m);
    expect(code).toBe(2);
  });
});
