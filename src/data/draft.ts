/** A file is written under another name and then renamed. No draft stays behind, unless the process gets SIGKILL. */
import { closeSync, fsync, openSync, rmSync, writeFile } from 'node:fs';
import { rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';

const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

const drafts = new Set<string>();

export async function replaceByDraft(
  target: string,
  content: string | Uint8Array,
  mode?: number,
): Promise<void> {
  const draft = join(dirname(target), `.${basename(target).slice(0, 64)}.${crypto.randomUUID()}`);
  if (drafts.size === 0) listen('prependListener');
  drafts.add(draft);
  try {
    // Made on another thread, the draft could appear after a signal's handler had looked for it.
    const fd = openSync(draft, 'wx', mode);
    try {
      await promisify(writeFile)(fd, content);
      await promisify(fsync)(fd);
    } finally {
      closeSync(fd);
    }
    await rename(draft, target);
  } catch (error) {
    remove(draft);
    throw error;
  } finally {
    drafts.delete(draft);
    if (drafts.size === 0) listen('off');
  }
}

/** Only while there is a draft, since a signal that has a listener cannot end a long computation. */
function listen(change: 'prependListener' | 'off'): void {
  const emitter: NodeJS.EventEmitter = process;
  emitter[change]('exit', removeDrafts);
  for (const signal of FATAL_SIGNALS) emitter[change](signal, endBy);
}

/** Does what the signal would have done. Where the program has its own listener, that decides. */
function endBy(signal: NodeJS.Signals): void {
  // Other listeners may also act only when they are alone, so this one steps aside while they run.
  process.off(signal, endBy);
  if (process.listenerCount(signal) > 0)
    return process.nextTick(() => (process as NodeJS.EventEmitter).prependListener(signal, endBy));
  removeDrafts();
  process.kill(process.pid, signal);
}

function removeDrafts(): void {
  drafts.forEach(remove);
}

function remove(draft: string): void {
  try {
    rmSync(draft);
  } catch {
    // It was never made, or is already renamed.
  }
}
