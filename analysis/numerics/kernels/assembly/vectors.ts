/** Operations on contiguous vectors. Addresses are in bytes. */

function dot(count: i32, x: i32, y: i32): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  const end = x + count * 8;
  for (; x + 64 <= end; x += 64, y += 64) {
    first = f64x2.relaxed_madd(v128.load(x), v128.load(y), first);
    second = f64x2.relaxed_madd(v128.load(x, 16), v128.load(y, 16), second);
    third = f64x2.relaxed_madd(v128.load(x, 32), v128.load(y, 32), third);
    fourth = f64x2.relaxed_madd(v128.load(x, 48), v128.load(y, 48), fourth);
  }
  for (; x + 16 <= end; x += 16, y += 16) first = f64x2.relaxed_madd(v128.load(x), v128.load(y), first);
  const pair = f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth));
  const sum = f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
  return x < end ? sum + load<f64>(x) * load<f64>(y) : sum;
}

/** y += alpha x. */
export function addScaled(count: i32, alpha: f64, x: i32, y: i32): void {
  const scale = f64x2.splat(alpha);
  const end = x + count * 8;
  for (; x + 64 <= end; x += 64, y += 64) {
    v128.store(y, f64x2.relaxed_madd(scale, v128.load(x), v128.load(y)));
    v128.store(y, f64x2.relaxed_madd(scale, v128.load(x, 16), v128.load(y, 16)), 16);
    v128.store(y, f64x2.relaxed_madd(scale, v128.load(x, 32), v128.load(y, 32)), 32);
    v128.store(y, f64x2.relaxed_madd(scale, v128.load(x, 48), v128.load(y, 48)), 48);
  }
  for (; x + 16 <= end; x += 16, y += 16)
    v128.store(y, f64x2.relaxed_madd(scale, v128.load(x), v128.load(y)));
  if (x < end)
    store<f64>(y, f64x2.extract_lane(f64x2.relaxed_madd(scale, v128.load64_zero(x), v128.load64_zero(y)), 0));
}

export function scale(count: i32, alpha: f64, x: i32): void {
  const factor = f64x2.splat(alpha);
  const end = x + count * 8;
  for (; x + 16 <= end; x += 16) v128.store(x, f64x2.mul(factor, v128.load(x)));
  if (x < end) store<f64>(x, alpha * load<f64>(x));
}

/** Holds each of x within ± bound, with no branch to mispredict. */
export function clip(count: i32, bound: f64, x: i32): void {
  const high = f64x2.splat(bound);
  const low = f64x2.neg(high);
  const end = x + count * 8;
  for (; x + 16 <= end; x += 16) v128.store(x, f64x2.pmax(f64x2.pmin(v128.load(x), high), low));
  if (x < end) store<f64>(x, max(min(load<f64>(x), bound), -bound));
}

/** y = A x. */
export function applyMatrix(rows: i32, columns: i32, a: i32, x: i32, y: i32): void {
  for (let row = 0; row < rows; row++) store<f64>(y + row * 8, dot(columns, a + row * columns * 8, x));
}

/** A += alpha x yᵀ. */
export function addOuter(rows: i32, columns: i32, alpha: f64, x: i32, y: i32, a: i32): void {
  for (let row = 0; row < rows; row++)
    addScaled(columns, alpha * load<f64>(x + row * 8), y, a + row * columns * 8);
}
