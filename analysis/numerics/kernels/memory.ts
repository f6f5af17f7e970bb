/** This thread's instance of the kernels, and arrays in its memory. */
import { COMPILED } from './compiled.ts';

type Address = number;

/** See `assembly/` for what each does. */
interface Kernels {
  memory: { buffer: SharedArrayBuffer; grow(pages: number): number };
  firstFree(): Address;
  addProduct(...sizesAddressesAndStrides: number[]): void;
  solveTriangular(...sizesAddressesAndStrides: number[]): void;
  factorUpper(size: number, a: Address, stride: number, floors: Address): void;
  reflect(size: number, a: Address, aRow: number, aColumn: number, clear: number): void;
  exponentiate(count: number, x: Address): void;
  addScaled(count: number, alpha: number, x: Address, y: Address): void;
  clip(count: number, bound: number, x: Address): void;
  applyMatrix(rows: number, columns: number, a: Address, x: Address, y: Address): void;
  addOuter(rows: number, columns: number, alpha: number, x: Address, y: Address, a: Address): void;
  addCorrelated(size: number, a: Address, room: Address, noise: Address, x: Address): void;
  shrinkFactor(size: number, u: Address, z: Address, noise: Address, gain: Address, draw: Address): number;
  tridiagonalise(...sizesAndAddresses: number[]): void;
  diagonalise(...sizesAndAddresses: number[]): number;
  reflectBack(...sizesAndAddresses: number[]): void;
  sortSpikes(...sizeSpanAndAddresses: number[]): void;
  indexSpikes(...sizeBinsAndAddresses: number[]): void;
  tallyLags(...spikesRoundingAndAddresses: number[]): void;
}

/** TypeScript declares WebAssembly only with the DOM. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels };
};

const PAGE = 65_536;
const LINE = 64;

export const kernels: Kernels = new WebAssembly.Instance(
  new WebAssembly.Module(Uint8Array.from(atob(COMPILED), (character) => character.charCodeAt(0))),
).exports;

// The memory is declared shared so that growing it leaves earlier views valid. Each growth gives a new buffer object.
let buffer = kernels.memory.buffer;
const buffers = new WeakSet<ArrayBufferLike>([buffer]);
let top = kernels.firstFree();

function reserve(length: number): Float64Array {
  const start = Math.ceil(top / LINE) * LINE;
  const end = start + 8 * length;
  if (end > buffer.byteLength) {
    if (end >= 2 ** 31) throw new RangeError('Allocation failed: the kernels hold at most 2 GB.');
    kernels.memory.grow(Math.ceil((end - buffer.byteLength) / PAGE));
    buffers.add((buffer = kernels.memory.buffer));
  }
  top = end;
  return new Float64Array(buffer, start, length);
}

/**
 * Lends zeroed arrays that the kernels work on in place, for loops in which copying would cost as much as the
 * arithmetic. They are valid until `work` returns, so it must be synchronous and must copy whatever it keeps.
 */
export function withKernelArrays<T>(work: (allocate: (length: number) => Float64Array) => T): T {
  const before = top;
  try {
    return work((length) => reserve(length).fill(0));
  } finally {
    top = before;
  }
}

export function isLent(array: Float64Array): boolean {
  return buffers.has(array.buffer);
}

/** Runs a kernel on the addresses of some arrays. Those outside its memory are copied in, and `output` back. */
export function onKernel(
  output: Float64Array,
  inputs: readonly Float64Array[],
  run: (...addresses: Address[]) => void,
): Float64Array {
  return withKernelArrays(() => {
    const placed = [output, ...inputs].map((array) => {
      // Asking a tiny array for its buffer makes V8 allocate one, which costs more than the copy.
      if (array.length > 8 && isLent(array)) return array;
      const copy = reserve(array.length);
      copy.set(array);
      return copy;
    });
    run(...placed.map((array) => array.byteOffset));
    if (placed[0] !== output) output.set(placed[0]);
    return output;
  });
}
