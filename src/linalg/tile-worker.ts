import { workerData } from 'node:worker_threads';
import { instantiate, type Address } from './kernels.js';
import { complete } from './task.js';
import { takeTiles, type TiledPass } from './tiles.js';

export interface TileWork {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly pass: TiledPass;
  readonly scratch: Address;
}

const { module, memory, pass, scratch } = workerData as TileWork;
complete(takeTiles(pass, instantiate(module, memory), scratch));
