import { parentPort, workerData } from 'node:worker_threads';
import { instantiate, type Address } from './kernels.js';
import { complete } from './task.js';
import { takeTiles, type TiledPass } from './tiles.js';

export interface TileWork {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly pass: TiledPass;
  readonly scratch: Address;
}

/** Between the two a thread may hold a tile, which no other can finish. */
export type TileNews = 'ready' | 'done';

const post = (news: TileNews): void => parentPort!.postMessage(news);

const { module, memory, pass, scratch } = workerData as TileWork;
const kernels = instantiate(module, memory);
post('ready');
complete(takeTiles(pass, kernels, scratch));
post('done');
