import { dotAt, GramFactor } from './gram.ts';

/** The inverse of a positive definite matrix, flat by rows. It is exactly symmetric. */
export function invertGram(gram: Float64Array, size: number): Float64Array {
  const factor = new GramFactor(gram, size);
  const whitened = new Float64Array(size * size);
  const inverse = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    whitened[row * size + row] = 1;
    factor.whiten(whitened, row * size);
    for (let column = 0; column <= row; column++) {
      const entry = dotAt(whitened, row * size + row, whitened, column * size + row, size - row);
      inverse[row * size + column] = inverse[column * size + row] = entry;
    }
  }
  return inverse;
}
