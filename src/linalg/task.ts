import { setImmediate as nextTurn } from 'node:timers/promises';

/**
 * A long computation that yields every few milliseconds, where it is safe to abandon. While it waits for others, it
 * yields a promise that resolves when it may be able to go on.
 */
export type Task<Result = void> = Generator<void | Promise<void>, Result, void>;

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
    for (let step = task.next(); !step.done; step = task.next()) {
      const now = performance.now();
      if (step.value || now >= turn) {
        onTurn?.();
        await (step.value ? briefly(step.value) : nextTurn());
        turn = performance.now() + MILLISECONDS_PER_TURN;
      }
      if (now >= deadline || signal?.aborted) return false;
    }
    return true;
  } finally {
    task.return();
  }
}

/** Waits for the promise, but not so long that a stop would be late. */
function briefly(promise: Promise<void>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, MILLISECONDS_PER_TURN);
    void promise.then(() => resolve(clearTimeout(timer)));
  });
}

/** Runs a task to its end, at once. */
export function complete<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}
