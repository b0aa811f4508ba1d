/** Reads a large workbook on a thread of its own, where the parser can be stopped, and cannot take the process down. */
import { Worker } from 'node:worker_threads';
import { stopped } from './byte-source.js';
import { DataError } from './data-error.js';
import { INPUT_KEYS, type ReadOptions } from './input-options.js';
import type { Table } from './table.js';

export interface WorkbookJob {
  readonly archive: Uint8Array;
  readonly file: string;
  readonly options: ReadOptions;
}

/** The table, or the message of a DataError. */
export type WorkbookReply = Table | string;

/** The path is the same from src/data and dist/data. */
const WORKER_FILE = new URL('../../dist/data/workbook-worker.js', import.meta.url);

export async function readOnThread(archive: Buffer, file: string, given: ReadOptions): Promise<Table> {
  const { signal } = given;
  if (signal?.aborted) throw stopped(file, signal);
  // An operation's other options may hold functions, which cannot be sent.
  const keys = [...INPUT_KEYS, 'observations', 'asker'] as const;
  const options = Object.fromEntries(keys.map((key) => [key, given[key]]));
  const workerData: WorkbookJob = { archive, file, options };
  const worker = new Worker(WORKER_FILE, { workerData, execArgv: [] });
  const stop = (): void => void worker.terminate();
  signal?.addEventListener('abort', stop);
  try {
    return await new Promise<Table>((resolve, reject) => {
      const failed = (reason: string): DataError =>
        new DataError(`${file}: the reading of the workbook failed (${reason}). Save the sheet as CSV.`);
      worker
        .on('message', (reply: WorkbookReply) =>
          typeof reply === 'string' ? reject(new DataError(reply)) : resolve(reply),
        )
        .on('error', (error) => reject(failed(error.message)))
        .on('exit', (code) =>
          reject(signal?.aborted ? stopped(file, signal) : failed(`exit status ${code}`)),
        );
    });
  } finally {
    signal?.removeEventListener('abort', stop);
    await worker.terminate();
  }
}
