/** What coordinators and workers agree on: the names in Redis, the hashes, and the pace. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Damage, decode, encode } from './codec.js';

/** Raise this with any change to the keys, the encoding, or the meaning of a brief, a job or a report. */
const PROTOCOL = 1;

const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');

/** Each edition has keys of its own, so two never share a job or a report. */
export const EDITION = `${(JSON.parse(manifest) as { version: string }).version}/${PROTOCOL}`;

export const PREFIX = `spca:${EDITION}`;
export const QUEUE = 'jobs';

export const KEYS = {
  /** The one key that all editions share, so that they can tell of each other. */
  roster: 'spca:roster',
  brief: (brief: string): string => `${PREFIX}:brief:${brief}`,
  /** Also the channel on which a worker publishes a job's id, followed by the reason if it failed. */
  reports: (brief: string): string => `${PREFIX}:reports:${brief}`,
  /** BullMQ's own: a job's id, or the name of a part of the queue. */
  queue: (part: string): string => `${PREFIX}:${QUEUE}:${part}`,
};

/** How long a key outlives its last use. */
export const KEEP_SECONDS = 3600;

/** Everyone renews its place on the roster once a beat, and the other times are counted in beats. Tests shorten it. */
export const BEAT_MILLISECONDS = 1000;

/** Far below the 512 MB that a value may have, so that a lock's renewal never waits long behind one. */
export const CHUNK_BYTES = 2 ** 22;

/** The data of a BullMQ job. */
export interface Ticket {
  readonly brief: string;
  /** Encoded, in base 64. */
  readonly job: string;
}

export const HASH_DIGITS = 64;

/** SHA-256, with the event loop alive. */
export async function briefKeyOf(bytes: Uint8Array): Promise<string> {
  const hash = createHash('sha256');
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    if (at > 0) await nextTurn();
    hash.update(bytes.subarray(at, at + CHUNK_BYTES));
  }
  return hash.digest('hex');
}

/** Of a brief's key and a job, it is the job's id. Of that id and a report, it is the report's seal. */
export function hashOf(owner: string, bytes: Uint8Array): string {
  return createHash('sha256').update(owner).update(bytes).digest('hex');
}

/** The seal shows damage, and a report under the wrong id. It is no signature. */
export function seal(id: string, report: unknown): Buffer {
  const bytes = encode(report);
  return Buffer.concat([Buffer.from(hashOf(id, bytes)), bytes]);
}

export function unseal(id: string, sealed: Buffer): unknown {
  const bytes = sealed.subarray(HASH_DIGITS);
  if (sealed.toString('latin1', 0, HASH_DIGITS) !== hashOf(id, bytes)) throw new Damage('its hash is wrong');
  return decode(bytes);
}
