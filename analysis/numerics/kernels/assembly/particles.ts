/** What a particle of a Gaussian filter does at every step, on matrices too small to block. Addresses are in bytes. */
import { addScaled } from './vectors';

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
      if (row === column) {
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
 * Σ − ΣzzᵀΣ/s, `gain` becomes Σz, and `draw` the new U times `noise`. U is upper triangular and packed by columns.
 * Zeros pad each column, the number of columns and the vectors to be even, so that two columns go in one pass.
 */
export function shrinkFactor(size: i32, u: i32, z: i32, noise: i32, gain: i32, draw: i32): f64 {
  const zero = f64x2.splat(0);
  let total: f64 = 1;
  for (let column = 0; column < size; column += 2) {
    const bytes = (column + 2) * 8;
    const second = u + bytes;
    v128.store(gain + column * 8, zero);
    v128.store(draw + column * 8, zero);
    let left = zero;
    let right = zero;
    for (let at = 0; at < bytes; at += 16) {
      left = f64x2.relaxed_madd(v128.load(u + at), v128.load(z + at), left);
      right = f64x2.relaxed_madd(v128.load(second + at), v128.load(z + at), right);
    }
    const along = f64x2.add(v128.shuffle<f64>(left, right, 0, 2), v128.shuffle<f64>(left, right, 1, 3));
    const squares = f64x2.mul(along, along);
    const middle = total + f64x2.extract_lane(squares, 0);
    const before = f64x2(total, middle);
    total = middle + f64x2.extract_lane(squares, 1);
    const inverse = f64x2.div(f64x2.splat(1), f64x2.sqrt(f64x2.mul(before, f64x2(middle, total))));
    const keep = f64x2.mul(before, inverse);
    const take = f64x2.mul(along, inverse);
    const leftKeep = v128.shuffle<f64>(keep, keep, 0, 0);
    const rightKeep = v128.shuffle<f64>(keep, keep, 1, 1);
    const leftTake = v128.shuffle<f64>(take, take, 0, 0);
    const rightTake = v128.shuffle<f64>(take, take, 1, 1);
    const leftAlong = v128.shuffle<f64>(along, along, 0, 0);
    const rightAlong = v128.shuffle<f64>(along, along, 1, 1);
    const leftNoise = v128.load64_splat(noise + column * 8);
    const rightNoise = v128.load64_splat(noise + column * 8, 8);
    for (let at = 0; at < bytes; at += 16) {
      left = v128.load(u + at);
      right = v128.load(second + at);
      const sum = v128.load(gain + at);
      const between = f64x2.relaxed_madd(leftAlong, left, sum);
      v128.store(gain + at, f64x2.relaxed_madd(rightAlong, right, between));
      left = f64x2.relaxed_nmadd(leftTake, sum, f64x2.mul(leftKeep, left));
      right = f64x2.relaxed_nmadd(rightTake, between, f64x2.mul(rightKeep, right));
      v128.store(u + at, left);
      v128.store(second + at, right);
      const drawn = f64x2.relaxed_madd(leftNoise, left, v128.load(draw + at));
      v128.store(draw + at, f64x2.relaxed_madd(rightNoise, right, drawn));
    }
    u = second + bytes;
  }
  return total;
}
