/**
 * Large products and Gram matrices over all threads. An analysis that calls these lists `DENSE_TASKS` among its tasks.
 * The work is cut into pieces of a fixed size, so the answer does not depend on the number of threads.
 */
import type { RunContext } from '../contract/analysis.ts';
import { sharedFloat64 } from '../data/times.ts';
import { addGram, addProduct } from './dense.ts';

/** Enough rows that copying B, or the piece's own Gram matrix, costs little beside the arithmetic. */
const PRODUCT_ROWS = 480;
const GRAM_ROWS = 2048;
/** Pieces' Gram matrices are held until they are summed. */
const MOST_GRAM_PIECES = 32;

type Threads = Pick<RunContext, 'map'>;

const inSharedMemory = (array: Float64Array): Float64Array =>
  array.buffer instanceof SharedArrayBuffer ? array : sharedFloat64(array);

function multiplyBand(
  { b, depth }: { b: Float64Array; depth: number },
  [band, product]: Float64Array[],
): void {
  addProduct(product, band, b, { rows: band.length / depth, depth, columns: b.length / depth });
}

function gramOfBand(size: number, [band, gram]: Float64Array[]): void {
  addGram(gram, band, size, 'columns');
}

export const DENSE_TASKS = { multiplyBand, gramOfBand };

function bands(matrix: Float64Array, length: number): Float64Array[] {
  return Array.from({ length: Math.ceil(matrix.length / length) }, (_, band) =>
    matrix.subarray(band * length, (band + 1) * length),
  );
}

/**
 * AB, where A has `depth` columns. Arrays from `sharedFloat64` are not copied.
 * @param product An array from `sharedFloat64` to add it to, which spares a loop the cost of fresh memory.
 */
export async function multiplyOnThreads(
  { map }: Threads,
  a: Float64Array,
  b: Float64Array,
  depth: number,
  product = sharedFloat64((a.length / depth) * (b.length / depth)),
): Promise<Float64Array> {
  const columns = b.length / depth;
  const outputs = bands(product, PRODUCT_ROWS * columns);
  const items = bands(inSharedMemory(a), PRODUCT_ROWS * depth).map((band, at) => [band, outputs[at]]);
  await map(multiplyBand, { b: inSharedMemory(b), depth }, items);
  return product;
}

/** XᵀX, where each row of X is an observation of `size` variables. */
export async function gramOnThreads(
  { map }: Threads,
  data: Float64Array,
  size: number,
): Promise<Float64Array> {
  const rows = Math.max(GRAM_ROWS, Math.ceil(data.length / size / MOST_GRAM_PIECES));
  const items = bands(inSharedMemory(data), rows * size).map((band) => [band, sharedFloat64(size * size)]);
  await map(gramOfBand, size, items);
  const gram = new Float64Array(size * size);
  for (const [, part] of items) for (let cell = 0; cell < gram.length; cell++) gram[cell] += part[cell];
  return gram;
}
