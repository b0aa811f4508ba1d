import { setImmediate as nextTurn } from 'node:timers/promises';

/** A long computation that yields every few milliseconds, where it is safe to abandon. */
export type Task<Result = void> = Generator<void, Result, void>;

export interface Supervision {
  /** On the clock of `performance.now()`. */
  readonly deadline: number;
  readonly signal?: AbortSignal;
  /** Called each time that the event loop gets a turn. */
  readonly onTurn?: () => void;
}

const MILLISECONDS_PER_TURN = 20;

/** Runs a task while the event loop stays alive. Returns whether it finished. */
export async function supervise(task: Task, { deadline, signal, onTurn }: Supervision): Promise<boolean> {
  let turn = performance.now() + MILLISECONDS_PER_TURN;
  try {
    while (!task.next().done) {
      const now = performance.now();
      if (now >= turn) {
        onTurn?.();
        await nextTurn();
        turn = performance.now() + MILLISECONDS_PER_TURN;
      }
      if (now >= deadline || signal?.aborted) return false;
    }
    return true;
  } finally {
    task.return();
  }
}

/** Runs a task to its end, at once. */
export function complete<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}
