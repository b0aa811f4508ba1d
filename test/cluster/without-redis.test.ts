import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { withoutPasswords } from '../../src/cli/cluster.js';
import { addressOf } from '../../src/cluster/address.js';
import { Damage, decode, encode, encodeCanonically } from '../../src/cluster/codec.js';
import { projectPath, runCli, WINE } from '../support/cli.js';

describe('the encoding', () => {
  const { value: plain } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(undefined, null, true, false, Infinity, -Infinity, NaN, -0, '\ud800'),
      fc.double(),
      fc.string({ unit: 'binary' }),
      fc.float64Array(),
      fc.float32Array(),
      fc.int32Array().map((array) => array.subarray(1)),
      fc.uint8Array(),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(fc.string(), tie('value'), { maxKeys: 4, noNullPrototype: true }),
    ),
  }));

  it('loses nothing, in own or shared memory, and notices any cut', () => {
    fc.assert(
      fc.property(plain, fc.nat(), (value, cut) => {
        const bytes = encode(value);
        const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
        shared.set(bytes);
        expect(decode(Buffer.concat([Buffer.alloc(1), bytes]).subarray(1))).toStrictEqual(value);
        expect(decode(shared)).toStrictEqual(value);
        expect(() => decode(bytes.subarray(0, cut % bytes.length))).toThrow(Damage);
      }),
    );
  });

  it('gives equal data equal bytes', () => {
    const part = new Int32Array([7, 1, 2]).subarray(1);
    expect(encodeCanonically({ a: part, b: [part, 0.5 + 0.5] })).toEqual(
      encodeCanonically({ b: [new Int32Array([1, 2]), 1], a: new Int32Array([1, 2]) }),
    );
  });

  it('carries no code, and sets no prototype', () => {
    for (const value of [() => 1, new Map(), new Date(), 1n])
      expect(() => encode([value])).toThrow('not plain data');
    expect(Object.getPrototypeOf(decode(encode(JSON.parse('{"__proto__":{"a":1}}'))))).toBe(Object.prototype);
  });
});

describe("a cluster's URL", () => {
  it('is read into its parts', () => {
    expect(addressOf('rediss://me:a%2Fb@[::1]:7000/3')).toEqual({
      label: '[::1]:7000',
      host: '::1',
      port: 7000,
      database: 3,
      secure: true,
      username: 'me',
      password: 'a/b',
    });
  });

  const MALFORMED = [
    ':hunter2@host',
    'redis:/:hunter2@host',
    'redis://:hunter2@',
    'redis://me:1/hunter2@host',
    'redis://me:1#hunter2@host',
    "redis://:a' b@hunter2@host:port",
    'redis://:hunter2%@host',
    'redis://host?password=hunter2',
  ];

  it.each([...MALFORMED, '', 'redis://', 7])('is refused, and not repeated: %s', (url) => {
    expect(() => addressOf(url)).toThrow(/^the cluster's URL (?!.*hunter2)/);
  });

  it.each(MALFORMED)("loses its password in commander's errors: %s", (url) => {
    expect(withoutPasswords(`error: unknown option '--clustr=${url}'`)).toMatch(
      /^error: unknown option '--clustr=(?!.*hunter2)/,
    );
  });

  it('is not quoted by the command where it is out of place', async () => {
    const url = 'redis://:hunter2@host';
    expect(await runCli(['fit', WINE, `--clustr=${url}`])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("'--clustr=***@host'"),
    });
    for (const args of [
      ['fit', url],
      ['fit', WINE, '--threads', url],
    ])
      await expect(createProgram().parseAsync(args, { from: 'user' })).rejects.toThrow(
        'Put it right after --cluster',
      );
  });
});

it('loads no Redis client without the option', () => {
  const script = `const { fit } = await import(${JSON.stringify(projectPath('dist/index.js'))});
    await fit(${JSON.stringify(WINE)}, { k: 2 });
    console.log(Object.keys((await import('node:module')).createRequire(import.meta.url).cache).join());`;
  const loaded = execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  expect(loaded).toContain('papaparse');
  expect(loaded).not.toMatch(/bullmq|ioredis/);
});
