/** A worker process whose locks lapse sooner than the command's. Its arguments are the URL and the beat. */
import process from 'node:process';
import { addressOf } from '../../dist/cluster/address.js';
import { serve } from '../../dist/cluster/worker.js';

const [url, beat] = process.argv.slice(2);
const { signal } = new globalThis.AbortController();
await serve(addressOf(url), { threads: 1, beat: Number(beat), signal, tell: () => undefined });
