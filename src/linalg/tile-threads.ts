import { Worker } from 'node:worker_threads';
import { builtFile } from './kernels.js';
import type { Task } from './task.js';
import type { TileNews, TileWork } from './tile-worker.js';
import { awaitTiles, takeTiles, type TiledPass } from './tiles.js';
import type { Workspace } from './workspace.js';

/** A thread died in the tiled pass. It may have left a tile half done, so the row lists cannot be trusted. */
export class ThreadFault extends Error {
  override readonly name = 'ThreadFault';
}

/**
 * Runs a pass on this thread and `helpers` more. Each joins when it is ready, so none is waited for, and one that
 * cannot be started is not missed.
 */
export function* runTiles(
  workspace: Workspace,
  pass: TiledPass,
  scratchBytes: number,
  helpers: number,
): Task {
  const { module, memory, kernels } = workspace;
  const [own, ...scratches] = Array.from({ length: helpers + 1 }, () => workspace.reserve(scratchBytes));
  const failures: string[] = [];
  const workers = scratches.flatMap(
    (scratch) => startHelper({ module, memory, pass, scratch }, (cause) => failures.push(cause)) ?? [],
  );

  let finished = false;
  try {
    for (const task of [takeTiles(pass, kernels, own), awaitTiles(pass)]) {
      while (!task.next().done) {
        if (failures.length > 0) throw new ThreadFault(`a worker thread died (${failures[0]})`);
        yield;
      }
    }
    finished = true;
  } finally {
    if (!finished && helpers > 0) workspace.quarantine();
    for (const worker of workers) void worker.terminate();
  }
}

function startHelper(workerData: TileWork, onDeath: (cause: string) => void): Worker | undefined {
  let isAtWork = false;
  let cause: string | undefined;
  try {
    // Node delivers a thread's messages before its exit.
    return new Worker(builtFile('tile-worker.js'), { workerData, execArgv: [] })
      .on('message', (news: TileNews) => (isAtWork = news === 'ready'))
      .on('error', (error: Error) => (cause = error.message))
      .on('exit', (code) => isAtWork && onDeath(cause ?? `exit status ${code}`));
  } catch {
    return undefined;
  }
}
