import { instantiate, kernelModule, type Address, type Instructions, type Kernels } from './kernels.js';

const PAGE_BYTES = 65536;
const MAXIMUM_PAGES = 65536;
const CACHE_LINE = 64;

/** The 4 GiB that WebAssembly can address are used up, or the system gives no more. */
export class WorkspaceFull extends Error {
  override readonly name = 'WorkspaceFull';
}

/** WebAssembly throws a RangeError for memory that the system refuses. */
function unlessRefused<Value>(allocate: () => Value): Value {
  try {
    return allocate();
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new WorkspaceFull('the system refuses the memory that the problem needs', { cause });
  }
}

/** The garbage collector does not weigh shared memory, so solves reuse the last one's instead of piling up more. */
const spares = new Map<Instructions, WeakRef<Workspace>>();

/** The memory of one solve, with the kernels bound to it. Arrays stay valid as it grows, until `release`. */
export class Workspace {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAXIMUM_PAGES, shared: true });
  readonly module: WebAssembly.Module;
  readonly kernels: Kernels;
  private used = CACHE_LINE;
  private reusable = true;

  private constructor(private readonly instructions: Instructions) {
    this.module = kernelModule(instructions);
    this.kernels = instantiate(this.module, this.memory);
  }

  static acquire(instructions: Instructions = 'simd'): Workspace {
    const spare = spares.get(instructions)?.deref();
    spares.delete(instructions);
    return spare ?? unlessRefused(() => new Workspace(instructions));
  }

  release(): void {
    this.used = CACHE_LINE;
    if (this.reusable) spares.set(this.instructions, new WeakRef(this));
  }

  /** The end of the space in use, for `rewind`. */
  get mark(): Address {
    return this.used;
  }

  /** Frees what was reserved since `mark` was read. */
  rewind(mark: Address): void {
    this.used = mark;
  }

  /** Keeps this memory from later solves, because a stopped thread may still write to it. */
  quarantine(): void {
    this.reusable = false;
  }

  /** Space with arbitrary contents. Pages that are never touched cost nothing. */
  reserve(bytes: number): Address {
    const address = this.used;
    const end = address + Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
    const pages = Math.ceil(end / PAGE_BYTES);
    if (pages >= MAXIMUM_PAGES)
      throw new WorkspaceFull('the problem needs more than the 4 GiB that the engine can address');
    const present = this.memory.buffer.byteLength / PAGE_BYTES;
    if (pages > present) {
      try {
        this.memory.grow(Math.min(Math.max(pages, 2 * present), MAXIMUM_PAGES) - present);
      } catch {
        // There may be room for what is needed, if not for twice as much.
        unlessRefused(() => this.memory.grow(pages - present));
      }
    }
    this.used = end;
    return address;
  }

  /** Doubles with arbitrary contents. */
  uninitialized(length: number): Float64Array {
    const address = this.reserve(8 * length);
    return new Float64Array(this.memory.buffer, address, length);
  }

  doubles(length: number): Float64Array {
    return this.uninitialized(length).fill(0);
  }

  /** Zeros, which a kernel may also read as single-precision numbers or pairs of 16 bits. */
  integers(length: number): Int32Array {
    const address = this.reserve(4 * length);
    return new Int32Array(this.memory.buffer, address, length).fill(0);
  }
}
