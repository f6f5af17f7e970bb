/**
 * Eigenvectors of a Hermitian matrix: Householder reflections to a real tridiagonal, then implicit QL (Golub and Van Loan,
 * 2013, §8.3). A complex row is `width` real parts and then `width` imaginary ones, where `width` is even and the rest is zero.
 */

/** Sums of row × x, with the row conjugated if `sign` is −1. They are left at `into`. */
function complexDot(from: i32, half: i32, row: i32, x: i32, sign: f64, into: i32): void {
  let rr = f64x2.splat(0),
    ii = rr,
    ri = rr,
    ir = rr;
  for (let at = from; at < half; at += 16) {
    const real = v128.load(row + at),
      imaginary = v128.load(row + half + at),
      xReal = v128.load(x + at),
      xImaginary = v128.load(x + half + at);
    rr = f64x2.relaxed_madd(real, xReal, rr);
    ii = f64x2.relaxed_madd(imaginary, xImaginary, ii);
    ri = f64x2.relaxed_madd(real, xImaginary, ri);
    ir = f64x2.relaxed_madd(imaginary, xReal, ir);
  }
  const real = f64x2.relaxed_madd(f64x2.splat(-sign), ii, rr);
  const imaginary = f64x2.relaxed_madd(f64x2.splat(sign), ir, ri);
  store<f64>(into, f64x2.extract_lane(real, 0) + f64x2.extract_lane(real, 1));
  store<f64>(into + half, f64x2.extract_lane(imaginary, 0) + f64x2.extract_lane(imaginary, 1));
}

/** row += (real + i imaginary) x, with x conjugated if `sign` is −1. */
function addComplex(from: i32, half: i32, row: i32, real: f64, imaginary: f64, x: i32, sign: f64): void {
  const a = f64x2.splat(real),
    b = f64x2.splat(imaginary),
    c = f64x2.splat(-sign * imaginary),
    d = f64x2.splat(sign * real);
  for (let at = from; at < half; at += 16) {
    const xReal = v128.load(x + at),
      xImaginary = v128.load(x + half + at);
    v128.store(
      row + at,
      f64x2.relaxed_madd(a, xReal, f64x2.relaxed_madd(c, xImaginary, v128.load(row + at))),
    );
    v128.store(
      row + half + at,
      f64x2.relaxed_madd(b, xReal, f64x2.relaxed_madd(d, xImaginary, v128.load(row + half + at))),
    );
  }
}

/**
 * Leaves each reflection's unit vector in its row of `a`, and the tridiagonal in `diagonal` and `beside`.
 * `phases` gets the complex row that makes the tridiagonal real, and `work` is two complex rows.
 */
export function tridiagonalise(
  size: i32,
  width: i32,
  a: i32,
  diagonal: i32,
  beside: i32,
  phases: i32,
  work: i32,
): void {
  const half = width * 8;
  store<f64>(phases, 1);
  for (let step = 0; step < size; step++) {
    const v = a + step * 2 * half,
      next = (step + 1) * 8,
      from = next & ~15;
    store<f64>(diagonal + step * 8, load<f64>(v + step * 8));
    memory.fill(v, 0, next);
    memory.fill(v + half, 0, next);
    if (step === size - 1) break;
    for (let at = next; at < half; at += 8) store<f64>(v + half + at, -load<f64>(v + half + at));
    complexDot(from, half, v, v, -1, work);
    const norm = sqrt(load<f64>(work)),
      real = load<f64>(v + next),
      imaginary = load<f64>(v + half + next),
      first = sqrt(real * real + imaginary * imaginary),
      turnReal = first > 1e-150 ? real / first : 1,
      turnImaginary = first > 1e-150 ? imaginary / first : 0,
      phaseReal = load<f64>(phases + step * 8),
      phaseImaginary = load<f64>(phases + half + step * 8);
    store<f64>(beside + step * 8, norm);
    store<f64>(phases + next, phaseImaginary * turnImaginary - phaseReal * turnReal);
    store<f64>(phases + half + next, -phaseReal * turnImaginary - phaseImaginary * turnReal);
    const scale = norm > 1e-140 ? 1 / sqrt(2 * norm * (norm + first)) : 0;
    store<f64>(v + next, real + norm * turnReal);
    store<f64>(v + half + next, imaginary + norm * turnImaginary);
    for (let at = 0; at < 2 * half; at += 8) store<f64>(v + at, scale * load<f64>(v + at));
    memory.fill(work, 0, 2 * half);
    for (let row = step + 1; row < size; row++)
      complexDot(from, half, a + row * 2 * half, v, 1, work + row * 8);
    complexDot(from, half, v, work, -1, work + 2 * half);
    addComplex(from, half, work, -load<f64>(work + 2 * half), 0, v, 1);
    for (let row = step + 1; row < size; row++) {
      const own = a + row * 2 * half;
      addComplex(from, half, own, -2 * load<f64>(v + row * 8), -2 * load<f64>(v + half + row * 8), work, -1);
      addComplex(
        from,
        half,
        own,
        -2 * load<f64>(work + row * 8),
        -2 * load<f64>(work + half + row * 8),
        v,
        -1,
      );
    }
  }
}

/** Leaves the eigenvalues in `d`, and rotates the real rows of `z` along, unless `width` is 0. Says whether it converged. */
export function diagonalise(size: i32, width: i32, d: i32, e: i32, z: i32): bool {
  const stride = width * 8;
  let largest = 0.0;
  for (let at = 0; at < size * 8; at += 8)
    largest = max(largest, abs(load<f64>(d + at)) + abs(load<f64>(e + at)));
  for (let low = 0; low < size; low++) {
    for (let sweep = 0; ; sweep++) {
      let high = low;
      while (high < size - 1 && !(abs(load<f64>(e + high * 8)) <= 1.2e-16 * largest)) high++;
      if (high === low) break;
      if (sweep === 60) return false;
      let g = (load<f64>(d + low * 8 + 8) - load<f64>(d + low * 8)) / (2 * load<f64>(e + low * 8));
      g =
        load<f64>(d + high * 8) -
        load<f64>(d + low * 8) +
        load<f64>(e + low * 8) / (g + copysign(sqrt(g * g + 1), g));
      let sine = 1.0,
        cosine = 1.0,
        shift = 0.0;
      for (let row = high - 1; row >= low; row--) {
        const f = sine * load<f64>(e + row * 8),
          b = cosine * load<f64>(e + row * 8),
          length = sqrt(f * f + g * g);
        store<f64>(e + row * 8 + 8, length);
        sine = length > 0 ? f / length : 0;
        cosine = length > 0 ? g / length : 1;
        g = load<f64>(d + row * 8 + 8) - shift;
        const r = (load<f64>(d + row * 8) - g) * sine + 2 * cosine * b;
        shift = sine * r;
        store<f64>(d + row * 8 + 8, g + shift);
        g = cosine * r - b;
        const s = f64x2.splat(sine),
          c = f64x2.splat(cosine);
        for (let at = z + row * stride, end = at + stride; at < end; at += 16) {
          const upper = v128.load(at),
            lower = v128.load(at + stride);
          v128.store(at + stride, f64x2.relaxed_madd(s, upper, f64x2.mul(c, lower)));
          v128.store(at, f64x2.relaxed_nmadd(s, lower, f64x2.mul(c, upper)));
        }
      }
      store<f64>(d + low * 8, load<f64>(d + low * 8) - shift);
      store<f64>(e + low * 8, g);
      store<f64>(e + high * 8, 0);
    }
  }
  return true;
}

/** Writes the complex row `u`: the matrix's eigenvector for the tridiagonal's `z`. */
export function reflectBack(size: i32, width: i32, a: i32, phases: i32, z: i32, u: i32, work: i32): void {
  const half = width * 8;
  for (let at = 0; at < half; at += 8) {
    store<f64>(u + at, load<f64>(z + at) * load<f64>(phases + at));
    store<f64>(u + half + at, load<f64>(z + at) * load<f64>(phases + half + at));
  }
  for (let step = size - 2; step >= 0; step--) {
    const v = a + step * 2 * half,
      from = ((step + 1) * 8) & ~15;
    complexDot(from, half, v, u, -1, work);
    addComplex(from, half, u, -2 * load<f64>(work), -2 * load<f64>(work + half), v, 1);
  }
}
