import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { writeWhole } from '../../src/data/write-file.js';
import { projectPath, WINE } from '../support/cli.js';
import { IS_LINUX, sandbox } from './support.js';

/** More than a pipe holds. */
const LONG = 'abcdefg\n'.repeat(2 ** 16);

describe.skipIf(!IS_LINUX)('an output file', () => {
  it('takes bytes, and leaves no listener', async () => {
    const { at } = sandbox();
    const listeners = () => ['SIGINT', 'SIGTERM', 'exit'].map((name) => process.listenerCount(name));
    const before = listeners();
    await Promise.all([0, 255].map((byte) => writeWhole(at(`out/${byte}`), Uint8Array.of(byte, 1))));
    expect([...readFileSync(at('out/255'))]).toEqual([255, 1]);
    expect(listeners()).toEqual(before);
  });

  it('on a full disk is reported', async () => {
    await expect(writeWhole('/dev/full', 'text')).rejects.toThrow(/the disk is full\. Free some space/);
  });

  it.each([
    ['SIGTERM', '', { signal: 'SIGTERM' }, 'old'],
    ['SIGHUP', 'process.on("SIGHUP", () => process.exit(3));', { code: 3 }, 'old'],
    ['SIGINT', 'process.once("SIGINT", () => {});', { code: 0 }, 'new'],
  ])('is whole, with no draft beside it, after %s in mid-write %s', async (signal, host, ending, content) => {
    const { at, write, read, run } = sandbox();
    write('out/file', 'old');
    // The disk is slow to flush, and the signal comes meanwhile.
    write(
      'main.mjs',
      `import fs from 'node:fs';
       import { syncBuiltinESMExports } from 'node:module';
       fs.fsync = (fd, done) => { process.kill(process.pid, '${signal}'); setTimeout(done, 100); };
       syncBuiltinESMExports();
       ${host}
       await (await import('${projectPath('dist/data/write-file.js')}')).writeWhole('out/file', 'new');`,
    );
    expect(await run('exec node main.mjs')).toMatchObject(ending);
    expect(readdirSync(at('out'))).toEqual(['file']);
    expect(read('out/file')).toBe(content);
  });
});

describe.skipIf(!IS_LINUX)('a named pipe', () => {
  function withPipe() {
    const box = sandbox();
    execFileSync('mkfifo', [box.at('pipe')]);
    return box;
  }

  it('gives everything to a reader that comes late', async () => {
    const { at, run } = withPipe();
    const [{ stdout }] = await Promise.all([run('sleep 0.1; cat pipe'), writeWhole(at('pipe'), LONG)]);
    expect(stdout).toBe(LONG);
  });

  it('reports a reader that leaves', async () => {
    const { at, run } = withPipe();
    const reader = run('head -c 10 pipe');
    await expect(writeWhole(at('pipe'), LONG)).rejects.toThrow(/its reader closed the pipe.*plain file/);
    await reader;
  });

  it('does not wait for a reader for ever', async () => {
    const { at } = withPipe();
    let now = Date.now();
    const clock = vi.spyOn(Date, 'now').mockImplementation(() => (now += 4000));
    onTestFinished(() => clock.mockRestore());
    await expect(writeWhole(at('pipe'), LONG)).rejects.toThrow(/nothing reads it\. Start the reader/);
  });
});

it.skipIf(!IS_LINUX)('standard output that a disk cuts short is no success', async () => {
  const { code, stderr } = await sandbox().run(`ulimit -f 1; spca fit '${WINE}' -k 13 --json > out/fit`);
  expect(stderr).toMatch(/^error: standard output cannot be written, and is incomplete: .*ulimit -f.*\n$/);
  expect(code).toBe(70);
});
