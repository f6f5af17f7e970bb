/**
 * Bins that share one value of the coefficients tell as much about it as P rows do: with XᵀX = LLᵀ, the rows of Lᵀ
 * have the values L⁻¹Xᵀy and the same independent noise. So the filters' time need not grow with the recording.
 */
import { addGram, addProduct, choleskyInPlace, solveLowerInPlace } from '../../numerics/dense.ts';
import { DEPENDENT, dotAt } from '../../numerics/gram.ts';
import type { Block } from './rows.ts';

export interface Update {
  /** Of its last bin. */
  position: number;
  /** At most P rows, and their values. */
  inputs: Float64Array;
  values: Float64Array;
  /** The sum of y² over its bins. */
  squares: number;
}

/** XᵀX, Xᵀy and yᵀy. */
export class Sums {
  readonly gram: Float64Array;
  readonly products: Float64Array;
  squares = 0;
  rows = 0;

  constructor(size: number) {
    this.gram = new Float64Array(size * size);
    this.products = new Float64Array(size);
  }

  add(inputs: Float64Array, values: Float64Array): void {
    const size = this.products.length;
    addGram(this.gram, inputs, size, 'columns');
    addProduct(this.products, values, inputs, { rows: 1, depth: values.length, columns: size });
    this.squares += dotAt(values, 0, values, 0, values.length);
    this.rows += values.length;
  }
}

/** An input that was silent, or that others determine, gives no row. */
function compress({ gram, products, squares }: Sums, position: number): Update {
  const size = products.length;
  const lower = choleskyInPlace(gram, size, DEPENDENT);
  solveLowerInPlace(lower, size, products);
  const kept = [...products.keys()].filter((row) => lower[row * (size + 1)] > 0);
  const inputs = new Float64Array(kept.length * size);
  for (const [place, row] of kept.entries())
    for (let column = row; column < size; column++)
      inputs[place * size + column] = lower[column * size + row];
  return { position, inputs, values: Float64Array.from(kept, (row) => products[row]), squares };
}

/** With one bin an update, the rows pass as they are. */
export function* updatesOf(blocks: Iterable<Block>, size: number, updateBins: number): Generator<Update> {
  let [sums, last] = [new Sums(size), -1];
  for (const { position, inputs, values } of blocks) {
    for (let from = 0, to: number; from < values.length; from = to) {
      const first = position + from;
      to = Math.min(values.length, from + updateBins - (first % updateBins));
      const own = { inputs: inputs.subarray(from * size, to * size), values: values.subarray(from, to) };
      if (updateBins === 1) {
        yield { position: first, ...own, squares: values[from] ** 2 };
        continue;
      }
      if (sums.rows > 0 && Math.floor(first / updateBins) > Math.floor(last / updateBins)) {
        yield compress(sums, last);
        sums = new Sums(size);
      }
      sums.add(own.inputs, own.values);
      last = position + to - 1;
    }
  }
  if (sums.rows > 0) yield compress(sums, last);
}

/** The squared error of these coefficients over the update's bins. */
export function errorOf({ inputs, values, squares }: Update, coefficients: Float64Array): number {
  const size = coefficients.length;
  let error = squares;
  for (let row = 0; row < values.length; row++) {
    const fitted = dotAt(inputs, row * size, coefficients, 0, size);
    error += fitted * (fitted - 2 * values[row]);
  }
  return error;
}
