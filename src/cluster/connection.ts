/** A connection that must succeed at first, and from then on is mended for as long as it takes. */
import { Redis } from 'ioredis';
import { InputError } from '../analysis/input-error.js';
import type { Address } from './address.js';

const SECONDS_TO_CONNECT = 5;
const RETRY_MILLISECONDS = 250;

/** A cut cable closes no socket. One that owes an answer and is silent for so long is replaced. */
const SILENCE_MILLISECONDS = 30_000;

export type Tell = (line: string) => void;

/** Resolves to nothing if the signal comes first. */
export async function connect(address: Address, signal?: AbortSignal): Promise<Redis | undefined> {
  if (signal?.aborted) return undefined;
  const { host, port, database, username, password, secure } = address;
  const redis = new Redis({
    host,
    port,
    db: database,
    username,
    password,
    tls: secure ? {} : undefined,
    protocol: 2,
    maxRetriesPerRequest: null,
    retryStrategy: () => RETRY_MILLISECONDS,
    socketTimeout: SILENCE_MILLISECONDS,
    disconnectTimeout: 0,
  });
  let abandon = (): void => undefined;
  const opening = new Promise<Redis | undefined>((resolve, reject) => {
    // The listener stays: without one, ioredis prints each later error.
    redis.on('error', reject).once('ready', () => void redis.ping().then(() => resolve(redis), reject));
    abandon = () => resolve(undefined);
  });
  signal?.addEventListener?.('abort', abandon);
  try {
    if (!(await within(1000 * SECONDS_TO_CONNECT, opening)))
      throw new Error(`no answer in ${SECONDS_TO_CONNECT} s`);
    if (await opening) return redis;
  } catch (error) {
    redis.disconnect();
    throw faultOf(address, error);
  } finally {
    signal?.removeEventListener?.('abort', abandon);
  }
  redis.disconnect();
  return undefined;
}

/** Whether the promise resolved in time. */
export async function within(milliseconds: number, promise: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, milliseconds, false)));
  try {
    return await Promise.race([promise.then(() => true), late]);
  } finally {
    clearTimeout(timer);
  }
}

export function reportOutages(redis: Redis, { label }: Address, tell: Tell): void {
  let isDown = false;
  redis.on('reconnecting', () => {
    if (!isDown) tell(`lost the connection to Redis at ${label}; waiting for it to come back.`);
    isDown = true;
  });
  redis.on('ready', () => {
    if (isDown) tell(`Redis at ${label} is back.`);
    isDown = false;
  });
}

/** Whether a later try may succeed: the server is starting, or is held up by another client's script. */
export function isPassing(error: unknown): boolean {
  return /^(LOADING|BUSY) /.test((error as Error).message);
}

/** It has no `cause`, because the client's errors carry the command that failed, and AUTH holds the password. */
export function faultOf({ label, password }: Address, error: unknown): InputError {
  const { name, message, code } = error as NodeJS.ErrnoException;
  if (/^(WRONGPASS|NOAUTH|ERR invalid password)/.test(message)) {
    const fault = password === undefined ? 'needs a password' : 'refuses the user name or the password';
    return new InputError(`Redis at ${label} ${fault}. Give it in SPCA_CLUSTER_PASSWORD, or in the URL.`);
  }
  if (/\bOOM\b/.test(message))
    return new InputError(
      `Redis at ${label} is out of memory. Raise its maxmemory, or solve without --cluster.`,
    );
  // A server that does not know a command repeats the start of its arguments.
  const text = (code ?? message).replace(/(, with args|\. Please report).*/s, '').replace(/\.$/, '');
  const reason = password === undefined ? text : text.replaceAll(password, '***');
  return new InputError(
    name === 'ReplyError'
      ? `Redis at ${label} refuses a command (${reason}). Check the URL and the server's settings.`
      : `cannot reach Redis at ${label} (${reason}). Check that it runs there, and listens on that address.`,
  );
}
