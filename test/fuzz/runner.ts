/** The sandbox's child process: runs each file that it is sent through a target, and answers with the outcome. */
import { Worker } from 'node:worker_threads';
import { InputError } from '../../src/analysis/input-error.js';
import type { Outcome } from './sandbox.js';
import type { Target } from './targets.js';

const [table, megabytes] = process.argv.slice(2);

// V8's cap leaves out typed arrays, and a busy thread can see neither its memory nor that its parent has gone.
const GUARD = `setInterval(() => {
  const isOver = process.memoryUsage.rss() > ${megabytes} * 2 ** 20;
  if (isOver) require('node:fs').writeSync(2, 'over the cap of ${megabytes} MB');
  if (isOver || process.ppid !== ${process.ppid}) process.kill(process.pid, 'SIGKILL');
}, 20)`;
new Worker(GUARD, { eval: true, execArgv: [] }).unref();

const { targets }: { targets: Target[] } = await import(table);

async function outcomeOf(target: string, file: string): Promise<Outcome> {
  try {
    await targets.find(({ name }) => name === target)!.run(file);
    return { verdict: 'accepted', detail: '' };
  } catch (error) {
    if (error instanceof InputError && isWellWorded(error))
      return { verdict: 'refused', detail: error.message };
    return { verdict: 'crashed', detail: error instanceof Error ? `${error.stack}` : String(error) };
  }
}

/** No seed or mutation holds these words, so a message that does has printed a value that it lacked. */
function isWellWorded({ message, diagnostics }: InputError): boolean {
  const isPlaced = diagnostics.every(({ line, column, help }) => line >= 1 && column >= 1 && help !== '');
  return isPlaced && message.length < 100_000 && !/\bundefined\b|\[object /.test(message);
}

process.on('message', async ({ target, file }) => process.send!(await outcomeOf(target, file)));
process.send!({ verdict: 'accepted', detail: 'ready' });
