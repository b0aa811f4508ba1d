import { readFileSync } from 'node:fs';

/** A byte offset into a workspace's memory, as in `array.byteOffset`. */
export type Address = number;

/** The exports of assembly/index.ts. A scratch holds `scratchLength` doubles; strides are `padded`. */
export interface Kernels {
  /** result = B[:, columns] × coefficients. */
  combineColumns(
    factor: Address,
    depth: number,
    columns: Address,
    count: number,
    coefficients: Address,
    result: Address,
  ): void;
  /** result = B[:, columns]' × vector. */
  dotColumns(
    factor: Address,
    depth: number,
    columns: Address,
    count: number,
    vector: Address,
    result: Address,
  ): void;
  /** Rows `from` (a multiple of 4) to `to` of the lower triangle of B[:, columns]' B[:, columns], mirrored. */
  gramRows(
    factor: Address,
    depth: number,
    columns: Address,
    from: number,
    to: number,
    matrix: Address,
    stride: number,
  ): void;

  /** target = left × right', all square. Here and in the next three, sizes are multiples of 4 and are the strides. */
  rowProducts(left: Address, right: Address, size: number, target: Address): void;
  /**
   * Turns the lower triangle of LL' into L, and spoils what lies above the diagonal. Returns how many pivots were
   * not above their floors, and were raised to go on.
   */
  cholesky(matrix: Address, size: number, floors: Address): number;
  /** vector = L⁻¹ vector. */
  solveLower(factor: Address, size: number, vector: Address): void;
  /** vector = L'⁻¹ vector. */
  solveUpper(factor: Address, size: number, vector: Address): void;

  /** Of the |C_ij| w_j, or C_ij² w_j, in each row: `lasts` bounds the rank-th largest and `leads` the sum of those before. */
  denseRowSums(
    matrix: Address,
    stride: number,
    size: number,
    weights: Address,
    squared: boolean,
    rank: number,
    leads: Address,
    lasts: Address,
    scratch: Address,
  ): void;
  /** target = source + update × update' off the diagonal, with the stride padded(size). It may overwrite source. */
  schurUpdate(source: Address, stride: number, size: number, update: Address, target: Address): void;
  /** Adds `depth` such products, a row at a time. The updates lie one after another, padded with zeros. */
  addProducts(matrix: Address, size: number, updates: Address, depth: number): void;
  /** Moves the last row and column to `position`, and leaves what stood there, reordered alike, in `column`. */
  swapWithLast(matrix: Address, stride: number, size: number, position: number, column: Address): void;
  /** Copies the positions `kept`, with the stride padded(size). If they ascend, the target may be the matrix itself. */
  compactMatrix(matrix: Address, stride: number, kept: Address, size: number, target: Address): void;

  /** See `PositivePart`, which writes the header. Returns 0 on failure. */
  positivePart(header: Address, source: Address, side: number, target: Address): number;
  /** The eigenvalues, in no order. With vectors, they replace the rows, padded(side) apart. Returns 0 on failure. */
  spectrum(header: Address, matrix: Address, side: number, values: Address, withVectors: boolean): number;

  /** Rounds each column, at unit length, to 16 bits; `errors` receives the length of what was lost. */
  quantize(
    factor: Address,
    depth: number,
    size: number,
    variances: Address,
    panels: Address,
    scales: Address,
    errors: Address,
  ): void;
  /** Offers the tile's entries above the diagonal to the lists of their rows and columns. Edges are multiples of 8. */
  listTile(
    lists: Address,
    panels: Address,
    depth: number,
    scales: Address,
    rowFrom: number,
    rowTo: number,
    columnFrom: number,
    columnTo: number,
    scratch: Address,
  ): void;
  /** Offers scale × entries to one row's list. */
  listRow(lists: Address, row: number, entries: Address, size: number, scale: number, scratch: Address): void;
  /** Cuts every list to below its length. */
  finishLists(lists: Address, size: number, scratch: Address): void;

  /** Bounds |Σ_ij + (UU')_ij| on the listed entries, with Σ⁺ for Σ if `clipped`. `updates` holds the addresses of U's columns. */
  listedMagnitudes(
    lists: Address,
    features: Address,
    size: number,
    updates: Address,
    depth: number,
    margins: Address,
    magnitudes: Address,
    clipped: boolean,
  ): void;
  /** `denseRowSums` from the lists. Features outside the node have weight 0. */
  listedRowSums(
    lists: Address,
    features: Address,
    size: number,
    magnitudes: Address,
    margins: Address,
    lengths: Address,
    featureWeights: Address,
    squared: boolean,
    rank: number,
    leads: Address,
    lasts: Address,
    scratch: Address,
  ): void;
}

/** The kernels work four numbers at a time. */
export function padded(count: number): number {
  return (count + 3) & ~3;
}

/** Enough for a row of values with their keys, and for the stand-ins of a listed row. */
export function scratchLength(size: number): number {
  return 8 * padded(size) + 64;
}

/** `scalar` is the same source without SIMD: the benchmark's reference, and the fallback on old processors. */
export type Instructions = 'simd' | 'scalar';

/** A file that the build writes. The path is the same from src/linalg and dist/linalg. */
export function builtFile(name: string): URL {
  return new URL(`../../dist/linalg/${name}`, import.meta.url);
}

const modules = new Map<Instructions, WebAssembly.Module>();

export function kernelModule(instructions: Instructions): WebAssembly.Module {
  let module = modules.get(instructions);
  if (!module) {
    const bytes = readFileSync(builtFile(`${instructions}.wasm`));
    const unsupported = instructions === 'simd' && !WebAssembly.validate(bytes);
    module = unsupported ? kernelModule('scalar') : new WebAssembly.Module(bytes);
    modules.set(instructions, module);
  }
  return module;
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernels {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
}
