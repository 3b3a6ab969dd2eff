// The typed face of the AssemblyScript kernels in `assembly/`, where each is described.
// Matrices live in shared buffers of any size outside WebAssembly. Each thread has one instance of the kernels, with a
// private stack of scratch memory into which it copies the piece that it is working on.

/** A byte offset into this thread's scratch memory. */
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

export let kernels: Kernels;
/** The scratch memory. Read these after `reserve`, which may lengthen them. */
export let floats: Float32Array;
export let integers: Int32Array;

let memory: WebAssembly.Memory;
/** The first page holds the kernels' constants. */
let top: Pointer = PAGE_BYTES;

function refreshViews(): void {
  floats = new Float32Array(memory.buffer);
  integers = new Int32Array(memory.buffer);
}

/** Gives this thread its kernels. The memory is marked shared only because that keeps views alive when it grows. */
export function loadKernels(module: WebAssembly.Module): void {
  memory = new WebAssembly.Memory({ initial: 64, maximum: MAX_PAGES, shared: true });
  kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
  refreshViews();
}

/** Room for `words` floats or integers, not cleared, until the enclosing `withScratch` ends. */
export function reserve(words: number): Pointer {
  const pointer = top;
  top += 64 * Math.ceil((4 * words + SLACK_BYTES) / 64);
  // Spare room, since `stridedProduct` may read, and discard, three lines past a block.
  const missing = top + 12 * Math.min(words, 1 << 20) - floats.byteLength;
  if (missing > 0) {
    memory.grow(Math.ceil(missing / PAGE_BYTES) + 64);
    refreshViews();
  }
  return pointer;
}

export function reserveZeros(words: number): Pointer {
  const pointer = reserve(words);
  integers.fill(0, pointer / 4, pointer / 4 + words);
  return pointer;
}

export function copyIn(values: Float32Array | Int32Array): Pointer {
  const pointer = reserve(values.length);
  (values instanceof Float32Array ? floats : integers).set(values, pointer / 4);
  return pointer;
}

export function floatsAt(pointer: Pointer, count: number): Float32Array {
  return floats.subarray(pointer / 4, pointer / 4 + count);
}

export function withScratch<T>(work: () => T): T {
  const mark = top;
  try {
    return work();
  } finally {
    top = mark;
  }
}

/** The next multiple of four, the lanes of a vector. */
export function padded(count: number): number {
  return (count + 3) & ~3;
}
