/**
 * The jobs of one brief, as the coordinator sees them. Only the coordinator knows what is still owed, and each beat it
 * puts back whatever Redis lacks. So a worker may drop a job, a message may be lost, and Redis may come back empty.
 */
import { randomUUID } from 'node:crypto';
import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { InputError } from '../analysis/input-error.js';
import type { BriefOf, CrewOf, Trade, Trades } from '../analysis/jobs/trades.js';
import { Damage, encodeCanonically } from './codec.js';
import { isPassing, type Tell } from './connection.js';
import { briefKeyOf, EDITION, HASH_DIGITS, hashOf, KEYS, unseal, type Ticket } from './protocol.js';
import { shapesOf, type Shapes } from './shapes.js';
import { hasBrief, keep, leave, sendBrief, type Member } from './store.js';

const JOB_OPTIONS = { attempts: 3, removeOnComplete: true, removeOnFail: true, stackTraceLimit: 0 };

/** Reports past this are deleted once read. A restart replays from the beginning, so it needs the first ones most. */
const MOST_KEPT_BYTES = 2 ** 30;

/** What a crew needs of its coordinator. */
export interface Office {
  readonly redis: Redis;
  readonly appetite: number;
  readonly tally: { done: number; reused: number };
  readonly tell: Tell;
  queue(): Promise<Queue<Ticket>>;
  /** Puts the crew on the roster, and subscribes to its reports. */
  enrol(brief: string): Promise<void>;
  faultOf(error: unknown): InputError;
}

interface Owed {
  readonly bytes: Buffer;
  readonly waiters: { resolve(report: unknown): void; reject(error: unknown): void }[];
}

export class ClusterCrew<Kind extends Trade> implements CrewOf<Kind> {
  /** Its place on the roster, from when the brief is hashed until it is dismissed. */
  member: Member | undefined;
  /** Its exchanges with Redis, which take turns. It never rejects. */
  errands: Promise<void>;
  private bytes: Buffer;
  private readonly shapes: Shapes;
  private readonly hashed: Promise<string>;
  private brief = '';
  private readonly owed = new Map<string, Owed>();
  private readonly fresh = new Set<string>();
  private readonly dismissal = new AbortController();
  private failure: InputError | undefined;
  private isBriefed = false;
  private isSweeping = false;
  private keptBytes = 0;

  constructor(
    private readonly office: Office,
    private readonly kind: Kind,
    brief: BriefOf<Kind>,
  ) {
    this.bytes = encodeCanonically({ kind, brief });
    this.shapes = shapesOf(kind, brief);
    this.hashed = briefKeyOf(this.bytes).then((key) => (this.brief = key));
    this.errands = Promise.resolve();
    this.schedule(async () => {
      await this.hashed;
      if (this.isDismissed) return;
      this.member = { id: randomUUID(), edition: EDITION, brief: this.brief };
      await office.enrol(this.brief);
    });
  }

  get appetite(): number {
    return this.office.appetite;
  }

  get isDismissed(): boolean {
    return this.dismissal.signal.aborted;
  }

  async run(job: Trades[Kind]['job']): Promise<Trades[Kind]['report']> {
    const bytes = encodeCanonically(job);
    const id = hashOf(await this.hashed, bytes);
    if (this.failure) throw this.failure;
    if (!this.owed.has(id)) {
      this.owed.set(id, { bytes, waiters: [] });
      if (this.fresh.add(id).size === 1) this.schedule(() => this.sendFresh());
    }
    return new Promise((resolve, reject) => this.owed.get(id)!.waiters.push({ resolve, reject }));
  }

  /** Another coordinator may need some of the jobs that this removes. Its next sweep puts them back. */
  dismiss(): void {
    if (this.isDismissed) return;
    this.dismissal.abort();
    const { member, office } = this;
    const ids = [...this.owed.keys()];
    this.member = undefined;
    this.owed.clear();
    const tidy = async (): Promise<void> => {
      this.bytes = Buffer.alloc(0);
      if (member) await leave(office.redis, member);
      if (this.isBriefed) await this.withdraw(ids);
    };
    this.errands = this.errands.then(tidy).catch(() => undefined);
  }

  /** Takes a worker's message. */
  hear(message: string): void {
    const [id, reason] = [message.slice(0, HASH_DIGITS), message.slice(HASH_DIGITS)];
    if (!this.owed.has(id) || this.fresh.has(id)) return;
    if (reason === '') this.collect([id], 'done').catch((error: unknown) => this.fail(error));
    else {
      const help = 'Mend or stop that worker and run the command again, or solve without --cluster.';
      this.fail(new InputError(`a job keeps failing on the cluster, last on ${reason}. ${help}`));
    }
  }

  /** Called once a beat. */
  sweep(): void {
    if (this.isSweeping) return;
    this.isSweeping = true;
    this.schedule(() => this.restore().finally(() => (this.isSweeping = false)));
  }

  fail(error: unknown): void {
    if (isPassing(error)) return;
    this.failure ??= error instanceof InputError ? error : this.office.faultOf(error);
    for (const { waiters } of this.owed.values()) for (const waiter of waiters) waiter.reject(this.failure);
  }

  private schedule(errand: () => Promise<void>): void {
    this.errands = this.errands
      .then(() => (this.isDismissed || this.failure ? undefined : errand()))
      .catch((error: unknown) => this.fail(error));
  }

  private async sendFresh(): Promise<void> {
    const ids = [...this.fresh];
    this.fresh.clear();
    await this.collect(ids, 'reused');
    await this.submit(ids);
  }

  private async restore(): Promise<void> {
    const { redis, tell } = this.office;
    const ids = [...this.owed.keys()].filter((id) => !this.fresh.has(id));
    const keys = [...ids.map(KEYS.queue), KEYS.queue('wait'), KEYS.queue('active')];
    // A worker stores its report before its job goes, so they are looked for in the other order.
    const found = await keep(redis, [...keys, KEYS.brief(this.brief), KEYS.reports(this.brief)]);
    await this.collect(ids, 'done');
    if (this.isBriefed && !(await hasBrief(redis, this.brief, this.bytes.length))) {
      tell('Redis has lost the data, so it is sent again with the open jobs.');
      await sendBrief(redis, this.brief, this.bytes, this.dismissal.signal);
    }
    // If the lists are gone, as after an eviction, the jobs that remain are in none and would never run.
    const isListed = found[ids.length] || found[ids.length + 1];
    if (!isListed) await this.withdraw(ids.filter((id, at) => found[at] && this.owed.has(id)));
    await this.submit(ids.filter((_, at) => !isListed || !found[at]));
  }

  private async submit(ids: readonly string[]): Promise<void> {
    if (!ids.some((id) => this.owed.has(id))) return;
    const { brief, bytes } = this;
    const { redis } = this.office;
    if (!this.isBriefed && !(await hasBrief(redis, brief, bytes.length)))
      await sendBrief(redis, brief, bytes, this.dismissal.signal);
    this.isBriefed = true;
    const queue = await this.office.queue();
    const open = ids.filter((id) => this.owed.has(id));
    if (open.length === 0) return;
    await queue.addBulk(
      open.map((id) => ({
        name: this.kind,
        data: { brief, job: this.owed.get(id)!.bytes.toString('base64') },
        opts: { ...JOB_OPTIONS, jobId: id },
      })),
    );
    await keep(redis, open.map(KEYS.queue));
  }

  private async withdraw(ids: readonly string[]): Promise<void> {
    if (ids.length === 0) return;
    const queue = await this.office.queue();
    await Promise.all(ids.map((id) => queue.remove(id)));
  }

  /** Takes those of the reports that are there. */
  private async collect(ids: readonly string[], count: keyof Office['tally']): Promise<void> {
    if (ids.length === 0) return;
    const { redis, tally } = this.office;
    const key = KEYS.reports(this.brief);
    const found = (await redis.callBuffer('HMGET', [key, ...ids])) as (Buffer | null)[];
    for (const [at, sealed] of found.entries()) {
      const id = ids[at];
      const owed = this.owed.get(id);
      if (!sealed || !owed) continue;
      let report: unknown;
      try {
        report = unseal(id, sealed);
        if (!this.shapes.isReport(report)) throw new Damage('it is not the report of such a job');
      } catch (error) {
        await redis.hdel(key, id);
        const { message } = error as Error;
        throw new InputError(
          `a report in Redis is damaged (${message}), and is now deleted. Run the command again.`,
        );
      }
      this.owed.delete(id);
      tally[count]++;
      for (const waiter of owed.waiters) waiter.resolve(report);
      this.keptBytes += sealed.length;
      if (this.keptBytes > MOST_KEPT_BYTES) await redis.hdel(key, id);
    }
  }
}
