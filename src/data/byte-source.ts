/** The bytes of a file or of standard input, a chunk at a time, with gzip undone. */
import { fstatSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { DataError } from './data-error.js';
import { checkBytes } from './limits.js';
import { explainFailure } from './text-file.js';

export type Chunks = AsyncGenerator<Buffer, void>;

export interface ByteSource {
  /** Enough of the start to tell the format and the encoding. `chunks` begins with it too. */
  readonly head: Buffer;
  readonly chunks: Chunks;
  /** How many bytes `chunks` will give, where that is known beforehand. */
  readonly size?: number;
  /** Of a plain file, in place of `chunks`: the bytes at a position, or fewer where it ends. */
  readonly readAt?: (position: number, length: number) => Promise<Buffer>;
  /** Releases the file, however much of it was read. */
  readonly close: () => Promise<unknown>;
}

export const STANDARD_INPUT = '-';

const CHUNK_BYTES = 2 ** 18;
const HEAD_BYTES = 4096;
/** So little is read in an instant, and lets an operation that was stopped early still give its first answer. */
const UNSTOPPABLE_BYTES = 2 ** 20;

export async function openBytes(path: string, origin: string, signal?: AbortSignal): Promise<ByteSource> {
  let file: Pick<ByteSource, 'size' | 'readAt'> = {};
  const onFile = (size: number, handle: FileHandle): void => {
    // A file that ends within the head will be closed before anyone can ask.
    file = { size, readAt: size < HEAD_BYTES ? undefined : readerOf(handle, origin, signal) };
  };
  const chunks = path === STANDARD_INPUT ? standardInput(signal) : fileChunks(path, onFile);
  const raw = await withHead(bounded(chunks, origin));
  const isGzip = raw.head[0] === 0x1f && raw.head[1] === 0x8b;
  if (!isGzip) return { ...(await withHead(paced(raw.chunks, origin, signal))), ...file };
  const plain = bounded(gunzipped(raw.chunks, origin), origin, 'the expanded data');
  return withHead(paced(plain, origin, signal));
}

export function stopped(origin: string, signal: AbortSignal): DataError {
  return new DataError(`${origin}: the reading was stopped before the end, so there is no answer.`, {
    cause: signal.reason,
  });
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

function readerOf(handle: FileHandle, origin: string, signal?: AbortSignal): ByteSource['readAt'] {
  return async (position, length) => {
    if (signal?.aborted) throw stopped(origin, signal);
    try {
      const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, position);
      return buffer.subarray(0, bytesRead);
    } catch (error) {
      throw explainFailure(error, origin);
    }
  };
}

async function* fileChunks(path: string, onFile: (bytes: number, handle: FileHandle) => void): Chunks {
  try {
    const handle = await open(path);
    try {
      const status = await handle.stat();
      if (status.isFile() && status.size > 0) {
        checkBytes(status.size, path);
        onFile(status.size, handle);
      }
      for (;;) {
        const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES);
        if (bytesRead === 0) return;
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      await handle.close();
    }
  } catch (error) {
    throw explainFailure(error, path);
  }
}

async function* standardInput(signal?: AbortSignal): Chunks {
  const { stdin } = process;
  if (stdin.isTTY) throw new DataError('standard input is a terminal. Pipe a table in, or name a file.');
  if (stdin.readableEnded) {
    throw new DataError(
      'standard input can be read only once. Give - for one table, and files for the rest.',
    );
  }
  // A silent pipe sends no next chunk at which to look at the signal.
  const { addAbortSignal } = await import('node:stream');
  try {
    const status = fstatSync(0);
    if (status.isFile()) checkBytes(status.size, 'standard input');
    yield* (signal ? addAbortSignal(signal, stdin) : stdin) as AsyncIterable<Buffer>;
  } catch (error) {
    throw signal?.aborted ? stopped('standard input', signal) : explainFailure(error, 'standard input');
  }
}

async function* gunzipped(chunks: Chunks, origin: string): Chunks {
  const [{ createGunzip }, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  try {
    // The loop that reads the last stream receives any failure, so the callback has nothing to do.
    yield* pipeline(
      chunks,
      createGunzip({ chunkSize: CHUNK_BYTES }),
      () => undefined,
    ) as AsyncIterable<Buffer>;
  } catch (error) {
    if (error instanceof DataError) throw error;
    throw new DataError(
      `${origin}: the gzip data is damaged or cut short (${(error as Error).message}). Copy or compress the file again.`,
    );
  }
}

async function* bounded(chunks: Chunks, origin: string, subject?: string): Chunks {
  let count = 0;
  for await (const chunk of chunks) {
    checkBytes((count += chunk.length), origin, subject);
    yield chunk;
  }
}

async function* paced(chunks: Chunks, origin: string, signal?: AbortSignal): Chunks {
  let count = 0;
  for await (const chunk of chunks) {
    if (count > 0) await nextTurn();
    if (signal?.aborted && count >= UNSTOPPABLE_BYTES) throw stopped(origin, signal);
    count += chunk.length;
    yield chunk;
  }
}

async function withHead(chunks: Chunks): Promise<ByteSource> {
  let head: Buffer = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* rejoined(): Chunks {
    try {
      yield head;
      yield* chunks;
    } finally {
      await chunks.return();
    }
  }
  return { head, chunks: rejoined(), close: () => chunks.return() };
}
