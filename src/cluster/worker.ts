/** A machine's side of the cluster. This thread talks to Redis and renews the locks; other threads compute. */
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { UnrecoverableError, WaitingError, Worker, type Job } from 'bullmq';
import type { Redis } from 'ioredis';
import { Piscina } from 'piscina';
import { counted } from '../data/wording.js';
import type { Address } from './address.js';
import { Damage } from './codec.js';
import { connect, faultOf, reportOutages, within, type Tell } from './connection.js';
import {
  BEAT_MILLISECONDS,
  EDITION,
  hashOf,
  KEEP_SECONDS,
  KEYS,
  PREFIX,
  QUEUE,
  type Ticket,
} from './protocol.js';
import { IDLE_MILLISECONDS, type Assignment } from './slot.js';
import { callRoll, fetchBrief, keep, leave, type Member } from './store.js';

/** The life of a job's lock, and of the worker's place on the roster. */
const LEASE_BEATS = 5;

/** After a restart of Redis a coordinator needs a beat to enrol again. Only then are its jobs given up. */
const UNWANTED_BEATS = 3;

/** A job that has outlived more workers than this may be what kills them. */
const MOST_TAKEOVERS = 4;

/** Redis hangs up on a longer value. */
const LONGEST_REPORT = 500 * 2 ** 20;

const MILLISECONDS_TO_STOP = 2000;

export interface WorkerSettings {
  readonly threads: number;
  readonly tell: Tell;
  /** Stops the worker, which hands its jobs back. */
  readonly signal: AbortSignal;
  readonly beat?: number;
}

/** A brief that this worker holds, or is fetching. */
interface Holding {
  readonly bytes: Promise<Uint8Array | undefined>;
  readonly running: Set<AbortController>;
  unwantedBeats: number;
}

/** Takes jobs until the signal. */
export async function serve(address: Address, settings: WorkerSettings): Promise<void> {
  const redis = await connect(address, settings.signal);
  if (!redis) return;
  try {
    await new Workshop(redis, address, settings).run();
  } finally {
    redis.disconnect();
  }
}

class Workshop {
  private readonly member: Member;
  private readonly beat: number;
  private readonly pool: Piscina<Assignment, Uint8Array>;
  private readonly holdings = new Map<string, Holding>();
  private readonly told = new Set<string>();
  private wanted = new Set<string | undefined>();
  private done = 0;
  private isBeating = false;

  constructor(
    private readonly redis: Redis,
    private readonly address: Address,
    private readonly settings: WorkerSettings,
  ) {
    this.member = { id: randomUUID(), edition: EDITION, slots: settings.threads };
    this.beat = settings.beat ?? BEAT_MILLISECONDS;
    this.pool = new Piscina({
      filename: new URL('../../dist/cluster/slot.js', import.meta.url).href,
      // Only the end of a thread gives its WebAssembly memory back.
      minThreads: 0,
      maxThreads: settings.threads,
      idleTimeout: 2 * IDLE_MILLISECONDS,
      // Otherwise an idle thread blocks, and its timers with it.
      atomics: 'disabled',
      execArgv: [],
      recordTiming: false,
    });
    // A thread that dies between jobs loses nothing.
    this.pool.on('error', () => undefined);
  }

  async run(): Promise<void> {
    const { redis, address, beat } = this;
    const { threads, tell, signal } = this.settings;
    const stopped = new Promise((resolve) => signal.addEventListener('abort', resolve, { once: true }));
    await Promise.race([this.callRoll(), stopped]).catch((error: unknown) => {
      throw faultOf(address, error);
    });
    reportOutages(redis, address, tell);
    const worker = new Worker<Ticket>(QUEUE, (job, token) => this.process(job, token), {
      connection: redis,
      prefix: PREFIX,
      concurrency: threads,
      lockDuration: LEASE_BEATS * beat,
      lockRenewTime: beat,
      stalledInterval: beat,
      maxStalledCount: MOST_TAKEOVERS,
      runRetryDelay: beat,
      drainDelay: 1,
      skipVersionCheck: true,
    });
    // These are lost connections and lost locks. The coordinator sends again whatever they cost.
    worker.on('error', () => undefined);
    worker.on('stalled', () => tell('put a job back in the queue, because its worker has gone silent.'));
    worker.on('failed', (job, error) => this.reportFailure(job, error));
    const timer = setInterval(() => void this.onBeat(), beat);
    tell(`ready for ${counted(threads, 'job')} at a time from ${address.label}, as spca ${EDITION}.`);

    await stopped;
    clearInterval(timer);
    const closing = Promise.allSettled([worker.close(redis.status !== 'ready'), leave(redis, this.member)]);
    for (const { running } of this.holdings.values()) for (const job of running) job.abort();
    if (redis.status === 'ready')
      await within(
        MILLISECONDS_TO_STOP,
        closing.then(() => keep(redis)).catch(() => undefined),
      );
    await this.pool.destroy();
    tell(`stopped after ${counted(this.done, 'job')}.`);
  }

  /** A job that ends here without a report is dropped. If a coordinator still needs it, that sends it again. */
  private async process(job: Job<Ticket>, token?: string): Promise<void> {
    const { redis } = this;
    const { id = '' } = job;
    const { brief, job: text } = job.data ?? {};
    if (typeof brief !== 'string' || typeof text !== 'string') return;
    if (!this.wanted.has(brief)) await this.callRoll();
    if (!this.wanted.has(brief)) return;
    const reports = KEYS.reports(brief);
    if (job.attemptsStarted > 1 && (await redis.hexists(reports, id))) return;
    const bytes = Buffer.from(text, 'base64');
    if (hashOf(brief, bytes) !== id) throw new UnrecoverableError('the job in Redis does not match its hash');

    const sealed = await this.compute(id, brief, bytes);
    if (!sealed && this.settings.signal.aborted) {
      await job.moveToWait(token);
      throw new WaitingError();
    }
    if (!sealed) return;
    if (sealed.length > LONGEST_REPORT) throw new UnrecoverableError('the report is too long for Redis');
    await Promise.all([
      redis.hset(reports, id, Buffer.from(sealed.buffer, sealed.byteOffset, sealed.length)),
      redis.expire(reports, KEEP_SECONDS),
      redis.publish(reports, id),
    ]).catch((error: unknown) => {
      throw faultOf(this.address, error);
    });
    this.done++;
  }

  /** The sealed report; nothing if the job is given up, or Redis has lost its brief. */
  private async compute(id: string, key: string, job: Uint8Array): Promise<Uint8Array | undefined> {
    if (this.settings.signal.aborted) return undefined;
    const holding = this.holdings.get(key) ?? this.fetch(key);
    const controller = new AbortController();
    holding.running.add(controller);
    try {
      const brief = await holding.bytes;
      return brief && (await this.pool.run({ id, key, brief, job }, { signal: controller.signal }));
    } catch (error) {
      if (controller.signal.aborted) return undefined;
      throw error instanceof Damage ? new UnrecoverableError(error.message) : error;
    } finally {
      holding.running.delete(controller);
    }
  }

  private fetch(key: string): Holding {
    const holding = {
      bytes: fetchBrief(this.redis, key),
      running: new Set<AbortController>(),
      unwantedBeats: 0,
    };
    this.holdings.set(key, holding);
    const forget = (): void => void this.holdings.delete(key);
    holding.bytes.then((bytes) => {
      if (!bytes) return forget();
      this.settings.tell(`received the data ${key.slice(0, 12)}, ${counted(bytes.length, 'byte')}.`);
    }, forget);
    return holding;
  }

  private reportFailure(job: Job<Ticket> | undefined, { message }: Error): void {
    const reason = message.includes('stalled') ? 'each worker that took it died or went silent' : message;
    this.settings.tell(`a job failed: ${reason}`);
    // A job that will be tried again has not finished.
    if (!job?.finishedOn) return;
    this.redis
      .publish(KEYS.reports(job.data.brief), `${job.id}${hostname()} (${reason})`)
      .catch(() => undefined);
  }

  private async callRoll(): Promise<void> {
    const own = this.settings.signal.aborted ? [] : [this.member];
    const crews = (await callRoll(this.redis, own, LEASE_BEATS * this.beat)).filter(({ brief }) => brief);
    this.wanted = new Set(crews.filter(({ edition }) => edition === EDITION).map(({ brief }) => brief));
    for (const { edition } of crews) {
      if (edition !== EDITION)
        this.tellOnce(
          `cannot help a solve of spca ${edition}, because this is ${EDITION} (version/protocol).`,
        );
    }
  }

  private async onBeat(): Promise<void> {
    if (this.isBeating) return;
    this.isBeating = true;
    try {
      await Promise.all([this.callRoll(), keep(this.redis)]);
      for (const [key, holding] of this.holdings) this.review(key, holding);
    } catch (error) {
      if (!this.settings.signal.aborted) this.tellOnce(faultOf(this.address, error).message);
    } finally {
      this.isBeating = false;
    }
  }

  private review(key: string, holding: Holding): void {
    const { running } = holding;
    holding.unwantedBeats = this.wanted.has(key) ? 0 : holding.unwantedBeats + 1;
    if (holding.unwantedBeats >= UNWANTED_BEATS && running.size > 0) {
      this.settings.tell(`gave up ${counted(running.size, 'job')} of a solve that has ended.`);
      for (const job of running) job.abort();
      running.clear();
    } else if (holding.unwantedBeats * this.beat >= IDLE_MILLISECONDS) this.holdings.delete(key);
  }

  private tellOnce(line: string): void {
    if (!this.told.has(line)) this.settings.tell(line);
    this.told.add(line);
  }
}
