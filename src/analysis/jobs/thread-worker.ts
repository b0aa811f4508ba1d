import { workerData } from 'piscina';
import type { Hiring } from './threads.js';
import { train, type Hand, type Trade, type Trades } from './trades.js';

let hand: Hand<Trade> | undefined;

export default async function run(job: Trades[Trade]['job']): Promise<Trades[Trade]['report']> {
  const { kind, brief } = workerData as Hiring;
  hand ??= await train(kind, brief);
  return hand.run(job);
}
