import { Worker } from 'node:worker_threads';
import { builtFile } from './kernels.js';
import type { Task } from './task.js';
import type { TileWork } from './tile-worker.js';
import { awaitTiles, takeTiles, type TiledPass } from './tiles.js';
import type { Workspace } from './workspace.js';

/** Runs a pass on this thread and `helpers` more. Each joins when it is ready, so none is waited for. */
export function* runTiles(
  workspace: Workspace,
  pass: TiledPass,
  scratchBytes: number,
  helpers: number,
): Task {
  const { module, memory, kernels } = workspace;
  const [own, ...scratches] = Array.from({ length: helpers + 1 }, () => workspace.reserve(scratchBytes));
  const failures: unknown[] = [];
  const workers = scratches.map((scratch) => {
    const workerData: TileWork = { module, memory, pass, scratch };
    return new Worker(builtFile('tile-worker.js'), { workerData, execArgv: [] })
      .on('error', (error) => failures.push(error))
      .on('exit', (code) => code !== 0 && failures.push(`exit status ${code}`));
  });

  let finished = false;
  try {
    for (const task of [takeTiles(pass, kernels, own), awaitTiles(pass)]) {
      while (!task.next().done) {
        if (failures.length > 0)
          throw new Error(`a worker thread failed (${String(failures[0])}); try --threads 1`);
        yield;
      }
    }
    finished = true;
  } finally {
    if (!finished && helpers > 0) workspace.quarantine();
    for (const worker of workers) void worker.terminate();
  }
}
