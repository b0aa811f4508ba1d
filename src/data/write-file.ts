import { access, constants, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { DataError } from './data-error.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'its folder does not exist. Create the folder, or choose another path.',
  ENOTDIR: 'a part of its path is not a folder. Choose another path.',
  EISDIR: 'it is a folder. Name a file.',
  EACCES: 'permission is denied. Choose another path.',
  EROFS: 'the disk is read-only. Choose another path.',
  ENOSPC: 'the disk is full. Free some space, or choose another path.',
};

/** Writes a file whole or not at all: a failure leaves what was there before. */
export async function writeWhole(path: string, content: string | Uint8Array): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => undefined);
  const draft = join(dirname(target), `.${basename(target).slice(0, 64)}.${crypto.randomUUID()}`);
  try {
    // A pipe or a device cannot be replaced, only written to.
    if (existing && !existing.isFile()) return await writeFile(target, content);
    await writeFile(draft, content, { flush: true, mode: existing?.mode });
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw faultOf(path, error as NodeJS.ErrnoException);
  }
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

function faultOf(path: string, { code = '', message }: NodeJS.ErrnoException): DataError {
  return new DataError(`${path} cannot be written: ${CAUSES[code] ?? message}`);
}
