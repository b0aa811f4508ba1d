import { availableParallelism } from 'node:os';
import { InputError } from '../../analysis/input-error.js';
import { checkCount } from '../../analysis/options.js';
import { addressOf } from '../../cluster/address.js';
import { printable, printError } from '../terminal.js';

export interface WorkerFlags {
  readonly cluster?: string;
  readonly threads?: number;
}

export async function runWorker(flags: WorkerFlags): Promise<void> {
  const { cluster = process.env.SPCA_CLUSTER || undefined, threads = availableParallelism() } = flags;
  if (cluster === undefined)
    throw new InputError(
      'a worker needs the URL of Redis. Pass --cluster redis://HOST:PORT, or set SPCA_CLUSTER.',
    );
  checkCount('the number of threads', threads);
  const address = addressOf(cluster);
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => controller.abort());
  const { serve } = await import('../../cluster/worker.js');
  await serve(address, {
    threads,
    signal: controller.signal,
    tell: (line) => printError(`worker: ${printable(line)}`),
  });
  // While Redis is down, BullMQ's connection and timers outlive its closing.
  setTimeout(() => process.exit(), 100).unref();
}
