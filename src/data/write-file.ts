import { randomUUID } from 'node:crypto';
import { realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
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
export async function writeWhole(path: string, text: string): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => undefined);
  const draft = join(dirname(target), `.${basename(target).slice(0, 64)}.${randomUUID()}`);
  try {
    // A pipe or a device cannot be replaced, only written to.
    if (existing && !existing.isFile()) return await writeFile(target, text);
    await writeFile(draft, text, { flush: true, mode: existing?.mode });
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new DataError(`${path} cannot be written: ${CAUSES[code] ?? message}`);
  }
}
