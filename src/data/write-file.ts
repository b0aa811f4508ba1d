import { openSync } from 'node:fs';
import { access, constants, realpath, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DataError } from './data-error.js';
import { replaceByDraft } from './draft.js';

/** How long a named pipe may go without a reader. */
const READER_SECONDS = 10;
const MILLISECONDS_PER_TRY = 20;

const CAUSES: Record<string, string> = {
  ENOENT: 'its folder does not exist. Create the folder, or choose another path.',
  ENOTDIR: 'a part of its path is not a folder. Choose another path.',
  EISDIR: 'it is a folder. Name a file.',
  EACCES: 'permission is denied. Choose another path.',
  EROFS: 'the disk is read-only. Choose another path.',
  ENOSPC: 'the disk is full. Free some space, or choose another path.',
  EDQUOT: 'your disk quota is used up. Free some space, or choose another path.',
  EFBIG:
    'it would pass the limit on the size of a file. Raise the limit (ulimit -f), or choose another disk.',
  EIO: 'the disk reports an error. Choose another disk.',
  EPIPE: 'its reader closed the pipe before the end. Let the reader take all of it, or name a plain file.',
  ENXIO: `nothing reads it. Start the reader of a named pipe within ${READER_SECONDS} seconds, or name a plain file.`,
};

/** Writes a file whole or not at all: a failure leaves what was there before. */
export async function writeWhole(path: string, content: string | Uint8Array): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => undefined);
  try {
    // A pipe or a device cannot be replaced, only written to.
    if (existing?.isFIFO()) await writeToPipe(target, content);
    else if (existing && !existing.isFile()) await writeFile(target, content);
    else await replaceByDraft(target, content, existing?.mode);
  } catch (error) {
    throw faultOf(path, error as NodeJS.ErrnoException);
  }
}

/** A plain open would wait for a reader for ever, in a call that nothing can interrupt. */
async function writeToPipe(path: string, content: string | Uint8Array): Promise<void> {
  const deadline = Date.now() + 1000 * READER_SECONDS;
  let fd: number | undefined;
  while (fd === undefined) {
    try {
      fd = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENXIO' || Date.now() > deadline) throw error;
      await sleep(MILLISECONDS_PER_TRY);
    }
  }
  const { Socket } = await import('node:net');
  const pipe = new Socket({ fd, readable: false });
  await new Promise<void>((resolve, reject) => {
    pipe.on('error', reject).write(content, (error) => (error ? reject(error) : resolve()));
  }).finally(() => pipe.destroy());
}

/** Refuses, before any long work, a path that cannot be written or that is one of the inputs. */
export async function checkWritable(path: string, ...inputs: readonly unknown[]): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw new DataError(`${path} cannot be written: ${CAUSES.EISDIR}`);
  for (const input of inputs) {
    const source = typeof input === 'string' ? await stat(input).catch(() => undefined) : undefined;
    if (existing?.isFile() && source?.ino === existing.ino && source.dev === existing.dev) {
      throw new DataError(`${path} is an input, and writing would destroy it. Choose another path.`);
    }
  }
  if (existing && !existing.isFile()) return;
  await access(dirname(path), constants.W_OK).catch((error: NodeJS.ErrnoException) => {
    throw faultOf(path, error);
  });
}

function faultOf(path: string, error: NodeJS.ErrnoException): DataError {
  return new DataError(`${path} cannot be written: ${whyUnwritten(error)}`);
}

/** The cause of a failed write, and what to do. */
export function whyUnwritten({ code = '', message }: NodeJS.ErrnoException): string {
  // The rest of Node's message names the call, and the draft.
  return CAUSES[code] ?? `${message.split(',')[0]}. Choose another path.`;
}
