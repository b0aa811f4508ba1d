/** The other end of workbook-thread.ts. */
import { parentPort, workerData } from 'node:worker_threads';
import { DataError } from './data-error.js';
import type { WorkbookJob, WorkbookReply } from './workbook-thread.js';
import { tableOfArchive } from './workbook.js';

// The library halves its chunk of XML whenever one takes 7 ms, recurses once a chunk, and copies all earlier rows
// each time. On a tall sheet or a busy machine that overflows the stack. With this thread's clock held still, the
// chunks only grow.
const now = Date.now();
Date.now = () => now;

const { archive, file, options } = workerData as WorkbookJob;
const bytes = Buffer.from(archive.buffer, archive.byteOffset, archive.length);
const reply: WorkbookReply = await tableOfArchive(bytes, file, options).catch((error: unknown) => {
  if (error instanceof DataError) return error.message;
  throw error;
});
parentPort!.postMessage(reply, typeof reply === 'string' ? [] : [reply.entries.buffer as ArrayBuffer]);
