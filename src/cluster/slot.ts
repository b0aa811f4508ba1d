/** One thread of a worker. It does a job at a time, and keeps the hands that it has trained while they are in use. */
import { isTrade, train, type BriefOf, type Hand, type Trade, type Trades } from '../analysis/jobs/trades.js';
import { isRecord } from '../analysis/options.js';
import { Damage, decode } from './codec.js';
import { seal } from './protocol.js';
import { shapesOf, type Shapes } from './shapes.js';

/** Each may hold a copy of its matrix. */
const MOST_HANDS = 3;
export const IDLE_MILLISECONDS = 30_000;

export interface Assignment {
  readonly id: string;
  readonly key: string;
  /** In shared memory, so it costs nothing to send with every job. */
  readonly brief: Uint8Array;
  readonly job: Uint8Array;
}

interface Trained {
  readonly hand: Hand<Trade>;
  readonly shapes: Shapes;
}

/** By the key of the brief, the longest idle first. */
const idle = new Map<string, Trained & { readonly timer: NodeJS.Timeout }>();

/** Returns the sealed report. */
export default async function run({ id, key, brief, job: bytes }: Assignment): Promise<Uint8Array> {
  const { hand, shapes } = take(key) ?? (await trainOn(brief));
  try {
    const job = decode(bytes);
    if (!shapes.isJob(job)) throw new Damage('the job does not fit its data');
    const sealed = seal(id, await hand.run(job as Trades[Trade]['job']));
    idle.set(key, { hand, shapes, timer: setTimeout(retire, IDLE_MILLISECONDS, key) });
    return sealed;
  } catch (error) {
    hand.close();
    throw error;
  }
}

async function trainOn(bytes: Uint8Array): Promise<Trained> {
  if (idle.size >= MOST_HANDS) retire([...idle.keys()][0]);
  const hiring = decode(bytes);
  if (!isRecord(hiring) || !isTrade(hiring.kind)) throw new Damage('the job is of no known kind');
  const brief = hiring.brief as BriefOf<Trade>;
  return { shapes: shapesOf(hiring.kind, brief), hand: await train(hiring.kind, brief) };
}

function take(key: string): Trained | undefined {
  const trained = idle.get(key);
  clearTimeout(trained?.timer);
  idle.delete(key);
  return trained;
}

function retire(key: string): void {
  take(key)?.hand.close();
}
