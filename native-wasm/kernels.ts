// The typed face of the AssemblyScript kernels in `assembly/`, where each is described.
// Matrices live in shared buffers of any size outside WebAssembly. Each thread has one instance of the kernels, with a
// private stack of scratch memory into which it copies the piece that it is working on.

/** A byte offset into a thread's scratch memory. */
export type Pointer = number;
type Bytes = number;
type Count = number;

export type FarKernel = (
  rows: Pointer,
  first: number,
  count: Count,
  columns: Pointer,
  factor: number,
  out: Pointer,
  outStep: Bytes,
  work: Pointer,
) => void;

// prettier-ignore
export interface Kernels {
  gemm(m: Count, n: Count, depth: Count, alpha: number, a: Pointer, aRowStep: Bytes, aColumnStep: Bytes,
    b: Pointer, bRowStep: Bytes, bColumnStep: Bytes, c: Pointer, cStep: Bytes, work: Pointer): void;
  factorSymmetric(n: Count, a: Pointer, step: Bytes, signs: Pointer): number;
  factorPanel(m: Count, n: Count, a: Pointer, step: Bytes, pivots: Pointer): number;
  substitute(n: Count, columns: Count, upper: boolean, unitDiagonal: boolean, t: Pointer, tRowStep: Bytes,
    tColumnStep: Bytes, x: Pointer, xRowStep: Bytes, xColumnStep: Bytes, work: Pointer): void;
  largestEntry(x: Pointer, count: Count): number;
  squaredNorm(x: Pointer, padded: Count): number;
  crossResidual(source: Pointer, count: Count, lines: Pointer, weights: Pointer, weightStep: Bytes, rank: Count): void;
  eliminateCross(block: Pointer, padded: Count, columns: Count, norms: Pointer, u: Pointer, v: Pointer): number;
  multiplyBlocks(count: Count, blocks: Pointer, values: Pointer, direct: boolean, transposed: boolean,
    x: Pointer, y: Pointer, width: Count, work: Pointer): void;
  multiplySparse(rows: Count, starts: Pointer, columns: Pointer, values: Pointer,
    x: Pointer, b: Pointer, y: Pointer, width: Count): void;
  farChargeCharge: FarKernel;
  farChargeDipole: FarKernel;
  farDipoleCharge: FarKernel;
  farCurlCurl: FarKernel;
  nearIntegrals(outerKind: number, outerRecord: Pointer, outerShape: Pointer, innerKind: number, records: Pointer,
    shapes: Pointer, count: Count, fineness: number, framed: boolean, out: Pointer, work: Pointer): Count;
  panelFields(kind: number, loops: boolean, records: Pointer, shapes: Pointer, count: Count,
    points: Pointer, padded: Count, out: Pointer, work: Pointer): void;
  cloudIntegral(a: Pointer, aGroups: Count, b: Pointer, bGroups: Count): number;
  pointKernel(dipoles: boolean, one: Pointer, many: Pointer, padded: Count, out: Pointer): void;
}

const PAGE_BYTES = 65536;
const MAX_PAGES = 32768;
/** Room after every reservation, for kernels that finish a group of four. */
const SLACK_BYTES = 64;

/** The memory that one instance of the kernels works in: a stack, and a table for looking up indices. */
export class Scratch {
  /** Read these after `reserve`, which may lengthen them. */
  floats: Float32Array;
  integers: Int32Array;
  /** It is marked shared only because that keeps views alive when it grows. */
  readonly memory = new WebAssembly.Memory({ initial: 64, maximum: MAX_PAGES, shared: true });
  /** The first page holds the kernels' constants. */
  private top: Pointer = PAGE_BYTES;
  private table = new Int32Array(0);

  constructor() {
    this.floats = new Float32Array(this.memory.buffer);
    this.integers = new Int32Array(this.memory.buffer);
  }

  /** Frees, when `work` ends, all that it reserved. */
  scope<T>(work: () => T): T {
    const mark = this.top;
    try {
      return work();
    } finally {
      this.top = mark;
    }
  }

  /** Room for `words` floats or integers, not cleared, until the enclosing `scope` ends. */
  reserve(words: number): Pointer {
    const pointer = this.top;
    this.top += 64 * Math.ceil((4 * words + SLACK_BYTES) / 64);
    // Spare room, since `stridedProduct` may read, and discard, three lines past a block.
    const missing = this.top + 12 * Math.min(words, 1 << 20) - this.floats.byteLength;
    if (missing > 0) {
      this.memory.grow(Math.ceil(missing / PAGE_BYTES) + 64);
      this.floats = new Float32Array(this.memory.buffer);
      this.integers = new Int32Array(this.memory.buffer);
    }
    return pointer;
  }

  reserveZeros(words: number): Pointer {
    const pointer = this.reserve(words);
    this.integers.fill(0, pointer / 4, pointer / 4 + words);
    return pointer;
  }

  copyIn(values: Float32Array | Int32Array): Pointer {
    const pointer = this.reserve(values.length);
    (values instanceof Float32Array ? this.floats : this.integers).set(values, pointer / 4);
    return pointer;
  }

  floatsAt(pointer: Pointer, count: number): Float32Array {
    return this.floats.subarray(pointer / 4, pointer / 4 + count);
  }

  /** At least `size` zeros. The caller clears what it wrote, which for a few entries is far quicker than a new array. */
  lookupTable(size: number): Int32Array {
    if (this.table.length < size) this.table = new Int32Array(size);
    return this.table;
  }
}

export function instantiateKernels(module: WebAssembly.Module, { memory }: Scratch): Kernels {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
}

/** The next multiple of four, the lanes of a vector. */
export function padded(count: number): number {
  return (count + 3) & ~3;
}
