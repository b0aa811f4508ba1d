/** A workforce on BullMQ, for one operation. */
import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { InputError } from '../analysis/input-error.js';
import { JOBS_AHEAD } from '../analysis/jobs/threads.js';
import type { BriefOf, CrewOf, Trade, Workforce } from '../analysis/jobs/trades.js';
import { counted } from '../data/wording.js';
import type { Address } from './address.js';
import { connect, faultOf, reportOutages, within, type Tell } from './connection.js';
import { ClusterCrew, type Office } from './crew.js';
import { BEAT_MILLISECONDS, EDITION, KEYS, PREFIX, QUEUE, type Ticket } from './protocol.js';
import { callRoll } from './store.js';

/** For so long after a coordinator dies, workers go on with its jobs. A restart can use their reports. */
const LEASE_BEATS = 15;

/** After a restart of Redis the workers need a beat to enrol again. */
const BEATS_BEFORE_TELLING = 2;

const MILLISECONDS_TO_TIDY = 1500;

export interface CoordinatorSettings {
  readonly tell: Tell;
  readonly signal?: AbortSignal;
  readonly beat?: number;
}

export class Coordinator implements Workforce, Office {
  readonly tally = { done: 0, reused: 0 };
  readonly tell: Tell;
  private readonly crews = new Set<ClusterCrew<Trade>>();
  private readonly strangers = new Set<string>();
  private readonly timer: NodeJS.Timeout;
  private readonly lease: number;
  private listener: Redis | undefined;
  private opened: Promise<Queue<Ticket>> | undefined;
  private slots = 0;
  private lonelyBeats = 0;
  private hasHired = false;
  private isBeating = false;

  /** Resolves to nothing if the signal comes first. */
  static async open(address: Address, settings: CoordinatorSettings): Promise<Coordinator | undefined> {
    const redis = await connect(address, settings.signal);
    if (!redis) return undefined;
    const coordinator = new Coordinator(redis, address, settings);
    try {
      // A server that allows no writes or no scripts is found out before the solve.
      await within(MILLISECONDS_TO_TIDY, coordinator.callRoll());
      return coordinator;
    } catch (error) {
      await coordinator.close();
      throw faultOf(address, error);
    }
  }

  private constructor(
    readonly redis: Redis,
    private readonly address: Address,
    { tell, beat = BEAT_MILLISECONDS }: CoordinatorSettings,
  ) {
    this.tell = tell;
    this.lease = LEASE_BEATS * beat;
    this.timer = setInterval(() => void this.beat(), beat);
    reportOutages(redis, address, tell);
  }

  get appetite(): number {
    return JOBS_AHEAD * Math.max(1, this.slots);
  }

  /** What holds the solve up, if anything does. */
  get obstacle(): string | undefined {
    if (this.working.length === 0) return undefined;
    if (this.redis.status !== 'ready') return 'waiting for Redis';
    return this.slots === 0 ? 'waiting for a worker' : undefined;
  }

  /** What the cluster did, for the result. */
  get notes(): string[] {
    const { done, reused } = this.tally;
    if (!this.hasHired) {
      return [
        'the cluster was not used. It takes long native proofs, paths, folds and resamples, and this solve was short or took another route.',
      ];
    }
    const reuse = reused > 0 ? `, and ${counted(reused, 'report')} already in Redis could be reused` : '';
    const notes = [`the cluster did ${counted(done, 'job')}${reuse}.`];
    if (done + reused === 0 && this.slots === 0)
      notes.push(`no worker was connected to ${this.address.label}.`);
    for (const edition of this.strangers)
      notes.push(`workers of spca ${edition} were not used, because this is ${EDITION} (version/protocol).`);
    return notes;
  }

  hire<Kind extends Trade>(kind: Kind, brief: BriefOf<Kind>): CrewOf<Kind> {
    const crew = new ClusterCrew(this, kind, brief);
    this.hasHired = true;
    this.crews.add(crew);
    return crew;
  }

  queue(): Promise<Queue<Ticket>> {
    return (this.opened ??= import('bullmq').then(({ Queue }) => {
      const options = {
        connection: this.redis,
        prefix: PREFIX,
        skipVersionCheck: true,
        skipMetasUpdate: true,
      };
      // Each failure also reaches the command that met it.
      return new Queue<Ticket>(QUEUE, options).on('error', () => undefined);
    }));
  }

  async enrol(brief: string): Promise<void> {
    this.listener ??= this.redis
      .duplicate()
      .on('error', () => undefined)
      .on('message', (_, message: string) => this.crews.forEach((crew) => crew.hear(message)));
    await Promise.all([this.listener.subscribe(KEYS.reports(brief)), this.callRoll()]);
  }

  faultOf(error: unknown): InputError {
    return faultOf(this.address, error);
  }

  /** Takes back the jobs that are left, if Redis answers soon. It never rejects. */
  async close(): Promise<void> {
    clearInterval(this.timer);
    for (const crew of this.crews) crew.dismiss();
    if (this.redis.status === 'ready')
      await within(MILLISECONDS_TO_TIDY, Promise.all([...this.crews].map((crew) => crew.errands)));
    this.listener?.disconnect();
    this.redis.disconnect();
  }

  private get working(): ClusterCrew<Trade>[] {
    return [...this.crews].filter((crew) => !crew.isDismissed);
  }

  private async callRoll(): Promise<void> {
    const own = this.working.flatMap((crew) => crew.member ?? []);
    const workers = (await callRoll(this.redis, own, this.lease)).filter(({ slots }) => slots);
    this.slots = 0;
    for (const { edition, slots = 0 } of workers) {
      if (edition === EDITION) this.slots += slots;
      else this.strangers.add(edition);
    }
  }

  private async beat(): Promise<void> {
    if (this.isBeating || this.working.length === 0) return;
    this.isBeating = true;
    try {
      await this.callRoll();
      for (const crew of this.working) crew.sweep();
      this.watchForWorkers();
    } catch (error) {
      for (const crew of this.working) crew.fail(error);
    } finally {
      this.isBeating = false;
    }
  }

  private watchForWorkers(): void {
    const { label } = this.address;
    if (this.slots > 0) {
      if (this.lonelyBeats >= BEATS_BEFORE_TELLING)
        this.tell('a worker has connected, and the solve goes on.');
      this.lonelyBeats = 0;
    } else if (++this.lonelyBeats === BEATS_BEFORE_TELLING) {
      const others = [...this.strangers].join(' and ');
      const mismatch =
        others && ` Those there run spca ${others}, and this is ${EDITION} (version/protocol).`;
      this.tell(
        `no worker is connected to ${label} for this solve, so it waits.${mismatch} Start one with spca worker --cluster URL, or press Ctrl-C for the best answer so far.`,
      );
    }
  }
}
