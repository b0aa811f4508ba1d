/** Runs inputs one at a time in a child process, under a cap on memory and a watchdog, and says how each ended. */
import { type ChildProcess, fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const VERDICTS = ['accepted', 'refused', 'crashed', 'hung'] as const;

export interface Outcome {
  readonly verdict: (typeof VERDICTS)[number];
  /** The refusal's message, or the crash's stack. */
  readonly detail: string;
}

export interface Caps {
  /** For one input, by the wall clock, so generous. */
  readonly seconds: number;
  /** For the whole child, typed arrays included. */
  readonly megabytes: number;
}

export const CAPS: Caps = { seconds: 30, megabytes: 1024 };

export class Sandbox {
  private child?: ChildProcess;
  private errors = '';

  /** `table` is a module that exports `targets`. */
  constructor(
    private readonly caps = CAPS,
    private readonly table = new URL('./targets.ts', import.meta.url),
  ) {}

  async run(target: string, file: string, seconds = this.caps.seconds): Promise<Outcome> {
    const child = this.child ?? (await this.start());
    child.send({ target, file });
    const outcome = await this.reply(child, seconds);
    // A crash may have left anything behind.
    if (outcome.verdict === 'crashed' || outcome.verdict === 'hung') this.close();
    return outcome;
  }

  close(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private async start(): Promise<ChildProcess> {
    const { megabytes } = this.caps;
    const runner = fileURLToPath(new URL('./runner.ts', import.meta.url));
    const child = fork(runner, [this.table.href, String(megabytes)], {
      execArgv: [
        '--import',
        import.meta.resolve('tsx'),
        `--max-old-space-size=${Math.floor(0.75 * megabytes)}`,
      ],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.child = child;
    this.errors = '';
    child.stderr?.on('data', (text) => (this.errors += text));
    const { verdict, detail } = await this.reply(child, CAPS.seconds);
    if (verdict === 'accepted') return child;
    this.close();
    throw new Error(`the sandbox did not start: ${detail}`);
  }

  private reply(child: ChildProcess, seconds: number): Promise<Outcome> {
    return new Promise((resolve) => {
      const end = (outcome: Outcome): void => {
        clearTimeout(watchdog);
        child.off('message', end).off('close', died);
        resolve(outcome);
      };
      const died = (code: number | null, signal: string | null): void =>
        end({
          verdict: 'crashed',
          detail: `the process ended with ${signal ?? code}: ${this.errors.trim()}`,
        });
      const watchdog = setTimeout(end, 1000 * seconds, {
        verdict: 'hung',
        detail: `no answer in ${seconds} s`,
      });
      child.on('message', end).on('close', died);
    });
  }
}
