/** What is kept in Redis beside BullMQ's queue: who is there, and the briefs. */
import type { Redis } from 'ioredis';
import { isRecord } from '../analysis/options.js';
import { Damage } from './codec.js';
import { briefKeyOf, CHUNK_BYTES, KEEP_SECONDS, KEYS } from './protocol.js';

/** A worker with its slots, or a crew with the brief whose jobs it waits for. */
export interface Member {
  readonly id: string;
  readonly edition: string;
  readonly slots?: number;
  readonly brief?: string;
}

/** Each member's score is the end of its lease, on the server's clock, since those of the machines may differ. */
const ROLL_CALL = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now)
for at = 3, #ARGV do redis.call('ZADD', KEYS[1], now + ARGV[2], ARGV[at]) end
redis.call('EXPIRE', KEYS[1], ARGV[1])
return redis.call('ZRANGE', KEYS[1], 0, -1)`;

/** Renews the leases of `own`, and returns all whose leases run. */
export async function callRoll(
  redis: Redis,
  own: readonly Member[],
  milliseconds: number,
): Promise<Member[]> {
  const entries = own.map((member) => JSON.stringify(member));
  const all = await redis.eval(ROLL_CALL, 1, KEYS.roster, KEEP_SECONDS, milliseconds, ...entries);
  return (all as string[]).flatMap(memberOf);
}

function memberOf(entry: string): Member[] {
  try {
    const member: unknown = JSON.parse(entry);
    const isValid =
      isRecord(member) && typeof member.edition === 'string' && Number.isInteger(member.slots ?? 0);
    return isValid ? [member as unknown as Member] : [];
  } catch {
    return [];
  }
}

export async function leave(redis: Redis, member: Member): Promise<void> {
  await redis.zrem(KEYS.roster, JSON.stringify(member));
}

const QUEUE_PARTS = ['wait', 'active', 'marker', 'meta', 'id', 'events', 'stalled'].map(KEYS.queue);

const KEEP = `
local found = {}
for at, key in ipairs(KEYS) do found[at] = redis.call('EXPIRE', key, ARGV[1]) end
return found`;

/** Renews the expiry of these keys, and of the queue's, to which BullMQ gives none. Returns which of these exist. */
export async function keep(redis: Redis, keys: readonly string[] = []): Promise<boolean[]> {
  const all = [...keys, ...QUEUE_PARTS];
  const found = (await redis.call('EVAL', [KEEP, all.length, ...all, KEEP_SECONDS])) as number[];
  return keys.map((_, at) => found[at] === 1);
}

/** A brief is one Redis hash, so that it expires as a whole. It has its length, and a field for each chunk. */
export async function hasBrief(redis: Redis, brief: string, length: number): Promise<boolean> {
  return (await redis.hlen(KEYS.brief(brief))) === 1 + Math.ceil(length / CHUNK_BYTES);
}

export async function sendBrief(
  redis: Redis,
  brief: string,
  bytes: Buffer,
  signal: AbortSignal,
): Promise<void> {
  const key = KEYS.brief(brief);
  for (let at = 0; at < bytes.length && !signal.aborted; at += CHUNK_BYTES) {
    const chunk = bytes.subarray(at, at + CHUNK_BYTES);
    await Promise.all([redis.hset(key, 'length', bytes.length, at, chunk), redis.expire(key, KEEP_SECONDS)]);
  }
}

/** In shared memory, for all the threads; nothing if Redis has lost it. A damaged one is deleted. */
export async function fetchBrief(redis: Redis, brief: string): Promise<Uint8Array | undefined> {
  const key = KEYS.brief(brief);
  const length = Number(await redis.hget(key, 'length'));
  if (!(await hasBrief(redis, brief, length))) return undefined;
  const bytes = new Uint8Array(new SharedArrayBuffer(length));
  for (let at = 0; at < length; at += CHUNK_BYTES) {
    const chunk = await redis.hgetBuffer(key, String(at));
    if (!chunk) return undefined;
    bytes.set(chunk.subarray(0, length - at), at);
  }
  if ((await briefKeyOf(bytes)) === brief) return bytes;
  await redis.unlink(key);
  throw new Damage('the data in Redis does not match its hash, and is now deleted');
}
