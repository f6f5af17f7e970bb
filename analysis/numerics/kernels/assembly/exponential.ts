/** The exponential of two numbers at once: exp(x) = 2ᵏ exp(r), with |r| ≤ (log 2)/2 and exp(r) by its series. */

/** log 2 in two parts; the first has few enough bits that k times it is exact. */
const LOG_2_HIGH = 0.6931471803691238;
const LOG_2_LOW = 1.9082149292705877e-10;
/** Adding this leaves the nearest integer in a number's lowest bits. */
const ROUNDER = 6755399441055744.0;

function horner(sum: v128, r: v128, coefficient: f64): v128 {
  return f64x2.relaxed_madd(sum, r, f64x2.splat(coefficient));
}

function exponentialOf(value: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(value, f64x2.splat(-708)), f64x2.splat(709));
  const shifted = horner(x, f64x2.splat(Math.LOG2E), ROUNDER);
  const k = f64x2.sub(shifted, f64x2.splat(ROUNDER));
  const r = f64x2.relaxed_madd(
    k,
    f64x2.splat(-LOG_2_LOW),
    f64x2.relaxed_madd(k, f64x2.splat(-LOG_2_HIGH), x),
  );
  let sum = horner(horner(f64x2.splat(1.0 / 479001600), r, 1.0 / 39916800), r, 1.0 / 3628800);
  sum = horner(horner(horner(sum, r, 1.0 / 362880), r, 1.0 / 40320), r, 1.0 / 5040);
  sum = horner(horner(horner(sum, r, 1.0 / 720), r, 1.0 / 120), r, 1.0 / 24);
  sum = horner(horner(horner(horner(sum, r, 1.0 / 6), r, 0.5), r, 1), r, 1);
  return f64x2.mul(sum, i64x2.shl(i64x2.add(shifted, i64x2.splat(1023)), 52));
}

/** In place. */
export function exponentiate(count: i32, x: i32): void {
  const end = x + count * 8;
  for (; x + 16 <= end; x += 16) v128.store(x, exponentialOf(v128.load(x)));
  if (x < end) v128.store64_lane(x, exponentialOf(v128.load64_zero(x)), 0);
}
