/** What a particle of a Gaussian filter does at every step, on matrices too small to block. Addresses are in bytes. */
import { addScaled, dot } from './vectors';

/**
 * x += Lξ, where LLᵀ is the symmetric matrix A. A direction with no variance left adds nothing.
 * Eight entries of a column are held in registers at a time, so `room` needs size × (size + 8) entries, and the
 * seven after A must be readable.
 */
export function addCorrelated(size: i32, a: i32, room: i32, noise: i32, x: i32): void {
  const stride = (size + 8) * 8;
  for (let column = 0; column < size; column++) {
    const own = room + column * stride;
    let inverse = f64x2.splat(0);
    for (let row = column; row < size; row += 8) {
      const from = a + (column * size + row) * 8;
      let first = v128.load(from);
      let second = v128.load(from, 16);
      let third = v128.load(from, 32);
      let fourth = v128.load(from, 48);
      for (let earlier = room; earlier < own; earlier += stride) {
        const weight = v128.load64_splat(earlier + column * 8);
        const at = earlier + row * 8;
        first = f64x2.relaxed_nmadd(weight, v128.load(at), first);
        second = f64x2.relaxed_nmadd(weight, v128.load(at, 16), second);
        third = f64x2.relaxed_nmadd(weight, v128.load(at, 32), third);
        fourth = f64x2.relaxed_nmadd(weight, v128.load(at, 48), fourth);
      }
      if (row == column) {
        const pivot = f64x2.extract_lane(first, 0);
        inverse = f64x2.splat(pivot > 0 ? 1 / sqrt(pivot) : 0);
      }
      const to = own + row * 8;
      v128.store(to, f64x2.mul(first, inverse));
      v128.store(to, f64x2.mul(second, inverse), 16);
      v128.store(to, f64x2.mul(third, inverse), 32);
      v128.store(to, f64x2.mul(fourth, inverse), 48);
    }
    addScaled(size - column, load<f64>(noise + column * 8), own + column * 8, x + column * 8);
  }
}

/**
 * Carlson's square-root update. With Σ = UUᵀ and s = 1 + zᵀΣz, which is returned, U becomes the factor of
 * Σ − ΣzzᵀΣ/s, `gain` becomes Σz, and `draw` the new U times `noise`. U is upper triangular, packed by columns, each
 * padded with a zero to an even length; the vectors are padded likewise.
 */
export function shrinkFactor(size: i32, u: i32, z: i32, noise: i32, gain: i32, draw: i32): f64 {
  let total: f64 = 1;
  let root: f64 = 1;
  for (let column = 0; column < size; column++) {
    const length = (column + 2) & ~1;
    if ((column & 1) == 0) {
      v128.store(gain + column * 8, f64x2.splat(0));
      v128.store(draw + column * 8, f64x2.splat(0));
    }
    const along = dot(length, u, z);
    total += along * along;
    const next = sqrt(total);
    const inverse = 1 / (root * next);
    const keep = f64x2.splat(root * root * inverse);
    const take = f64x2.splat(along * inverse);
    const weight = f64x2.splat(along);
    const shock = v128.load64_splat(noise + column * 8);
    for (let at = 0; at < length * 8; at += 16) {
      const old = v128.load(u + at);
      const sum = v128.load(gain + at);
      const fresh = f64x2.relaxed_nmadd(take, sum, f64x2.mul(keep, old));
      v128.store(u + at, fresh);
      v128.store(gain + at, f64x2.relaxed_madd(weight, old, sum));
      v128.store(draw + at, f64x2.relaxed_madd(shock, fresh, v128.load(draw + at)));
    }
    root = next;
    u += length * 8;
  }
  return total;
}
