/** A temporary folder in which a program runs. Neither outlives the thread that made them, however that ends. */
import { spawn, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';

/**
 * A thread that is killed cannot clean up, and no handler sees SIGKILL. But its pipes always close. So a shell reads
 * from one the process id of each run, and an empty line after it, and cleans up if the pipe ends.
 */
const GUARD = `
  while read -r line; do running=$line; done
  [ -z "$running" ] || kill -KILL "$running"
  command -p rm -rf -- "$1"`;

export type Ending =
  | { readonly kind: 'exited'; readonly status: number }
  | { readonly kind: 'killed'; readonly signal: NodeJS.Signals }
  | { readonly kind: 'late' };

const inUse = new Set<Scratch>();

/** For a thread that is about to end. A program that its thread does not wait for stays in the process table. */
export async function removeAllScratch(): Promise<void> {
  await Promise.all([...inUse].map((scratch) => scratch.remove()));
}

export class Scratch {
  readonly folder: string;
  private readonly children = new Set<ChildProcess>();
  private guard?: ChildProcess;

  constructor(prefix: string) {
    this.folder = resolve(tmpdir(), prefix + randomUUID());
  }

  /** Makes the folder, unless that is done. */
  prepare(): void {
    if (this.guard) return;
    inUse.add(this);
    // Detached, the guard is spared what is sent to our process group. Without a shell we do without it.
    this.guard = this.adopt(
      spawn('/bin/sh', ['-c', GUARD, 'spca-guard', this.folder], {
        detached: true,
        stdio: ['pipe', 'ignore', 'ignore'],
      }),
    ).on('error', () => undefined);
    this.guard.stdin?.on('error', () => undefined);
    mkdirSync(this.folder, { mode: 0o700 });
  }

  /** Rejects only if the program cannot be started. */
  async run(program: string, words: readonly string[], milliseconds: number): Promise<Ending> {
    const child = this.adopt(spawn(program, words, { cwd: this.folder, stdio: 'ignore' }));
    this.guard?.stdin?.write(`${child.pid ?? ''}\n`);
    const timer = setTimeout(() => child.kill('SIGKILL'), milliseconds);
    try {
      return await new Promise<Ending>((resolve, reject) => {
        child.on('error', reject).on('exit', (status, signal) => {
          if (status !== null) resolve({ kind: 'exited', status });
          else resolve(child.killed ? { kind: 'late' } : { kind: 'killed', signal: signal! });
        });
      });
    } finally {
      clearTimeout(timer);
      this.guard?.stdin?.write('\n');
    }
  }

  /** Ends the program and deletes the folder at once, and resolves when the processes are gone. */
  async remove(): Promise<void> {
    const children = [...this.children];
    const endings = children.map((child) => new Promise((resolve) => child.once('close', resolve)));
    for (const child of children) if (child !== this.guard) child.kill('SIGKILL');
    try {
      rmSync(this.folder, { recursive: true, force: true });
    } catch {
      // The guard tries again, and a folder that stays spoils no answer.
    }
    this.guard?.stdin?.end('\n');
    await Promise.all(endings);
    inUse.delete(this);
  }

  private adopt(child: ChildProcess): ChildProcess {
    this.children.add(child);
    return child.on('close', () => this.children.delete(child));
  }
}
