/** The matrix product, blocked and packed as in Goto and van de Geijn (2008). Addresses and strides are in bytes. */

/** A tile of C is held in ten SIMD registers, which leaves x64 enough for a row of B and an entry of A. */
const TILE_ROWS = 5;
const TILE_COLUMNS = 4;
/** A panel of B stays in the first cache, and a block of A in the second. */
const BLOCK_DEPTH = 256;
const BLOCK_ROWS = 120;
const BLOCK_COLUMNS = 1024;

const packedA = i32(memory.data(BLOCK_ROWS * BLOCK_DEPTH * 8, 64));
const packedB = i32(memory.data(BLOCK_COLUMNS * BLOCK_DEPTH * 8, 64));
const edgeTile = i32(memory.data(TILE_ROWS * TILE_COLUMNS * 8, 64));

/** Copies `count` lines into panels of `width` lines, interleaved along the depth and padded with zeros. */
function pack(
  width: i32,
  to: i32,
  from: i32,
  count: i32,
  lineStride: i32,
  depth: i32,
  depthStride: i32,
): void {
  for (let first = 0; first < count; first += width) {
    let at = from + first * lineStride;
    if (first + width <= count) {
      for (let step = 0; step < depth; step++, at += depthStride, to += width * 8) {
        store<f64>(to, load<f64>(at));
        store<f64>(to, load<f64>(at + lineStride), 8);
        store<f64>(to, load<f64>(at + 2 * lineStride), 16);
        store<f64>(to, load<f64>(at + 3 * lineStride), 24);
        if (width === 5) store<f64>(to, load<f64>(at + 4 * lineStride), 32);
      }
      continue;
    }
    for (let step = 0; step < depth; step++, at += depthStride) {
      for (let line = 0; line < width; line++, to += 8)
        store<f64>(to, first + line < count ? load<f64>(at + line * lineStride) : 0);
    }
  }
}

function addRow(c: i32, scale: v128, left: v128, right: v128): void {
  v128.store(c, f64x2.relaxed_madd(left, scale, v128.load(c)));
  v128.store(c, f64x2.relaxed_madd(right, scale, v128.load(c, 16)), 16);
}

function addTile(depth: i32, alpha: f64, a: i32, b: i32, c: i32, cStride: i32): void {
  let left0 = f64x2.splat(0),
    left1 = left0,
    left2 = left0,
    left3 = left0,
    left4 = left0;
  let right0 = left0,
    right1 = left0,
    right2 = left0,
    right3 = left0,
    right4 = left0;
  const end = b + depth * TILE_COLUMNS * 8;
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let entry = v128.load64_splat(a);
    left0 = f64x2.relaxed_madd(entry, left, left0);
    right0 = f64x2.relaxed_madd(entry, right, right0);
    entry = v128.load64_splat(a, 8);
    left1 = f64x2.relaxed_madd(entry, left, left1);
    right1 = f64x2.relaxed_madd(entry, right, right1);
    entry = v128.load64_splat(a, 16);
    left2 = f64x2.relaxed_madd(entry, left, left2);
    right2 = f64x2.relaxed_madd(entry, right, right2);
    entry = v128.load64_splat(a, 24);
    left3 = f64x2.relaxed_madd(entry, left, left3);
    right3 = f64x2.relaxed_madd(entry, right, right3);
    entry = v128.load64_splat(a, 32);
    left4 = f64x2.relaxed_madd(entry, left, left4);
    right4 = f64x2.relaxed_madd(entry, right, right4);
    a += TILE_ROWS * 8;
    b += TILE_COLUMNS * 8;
  } while (b !== end);
  const scale = f64x2.splat(alpha);
  addRow(c, scale, left0, right0);
  addRow(c + cStride, scale, left1, right1);
  addRow(c + 2 * cStride, scale, left2, right2);
  addRow(c + 3 * cStride, scale, left3, right3);
  addRow(c + 4 * cStride, scale, left4, right4);
}

/** A tile that overhangs C is worked in a buffer, by the same arithmetic, so no entry depends on where tiles fall. */
function addEdgeTile(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  a: i32,
  b: i32,
  c: i32,
  cStride: i32,
): void {
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < columns * 8; at += 8)
      store<f64>(edgeTile + row * TILE_COLUMNS * 8 + at, load<f64>(c + row * cStride + at));
  }
  addTile(depth, alpha, a, b, edgeTile, TILE_COLUMNS * 8);
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < columns * 8; at += 8)
      store<f64>(c + row * cStride + at, load<f64>(edgeTile + row * TILE_COLUMNS * 8 + at));
  }
}

/** C += alpha A B. With `upper`, tiles wholly below the diagonal are skipped, and that triangle is left meaningless. */
export function addProduct(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  a: i32,
  aRow: i32,
  aColumn: i32,
  b: i32,
  bRow: i32,
  bColumn: i32,
  c: i32,
  cRow: i32,
  upper: bool,
): void {
  for (let left = 0; left < columns; left += BLOCK_COLUMNS) {
    const width = min(BLOCK_COLUMNS, columns - left);
    for (let front = 0; front < depth; front += BLOCK_DEPTH) {
      const deep = min(BLOCK_DEPTH, depth - front);
      pack(TILE_COLUMNS, packedB, b + front * bRow + left * bColumn, width, bColumn, deep, bRow);
      for (let top = 0; top < rows && !(upper && top >= left + width); top += BLOCK_ROWS) {
        const height = min(BLOCK_ROWS, rows - top);
        pack(TILE_ROWS, packedA, a + top * aRow + front * aColumn, height, aRow, deep, aColumn);
        for (let column = 0; column < width; column += TILE_COLUMNS) {
          const last = upper ? min(height, left + column + TILE_COLUMNS - top) : height;
          for (let row = 0; row < last; row += TILE_ROWS) {
            const panelA = packedA + row * deep * 8;
            const panelB = packedB + column * deep * 8;
            const tile = c + (top + row) * cRow + (left + column) * 8;
            if (row + TILE_ROWS <= height && column + TILE_COLUMNS <= width)
              addTile(deep, alpha, panelA, panelB, tile, cRow);
            else
              addEdgeTile(
                min(TILE_ROWS, height - row),
                min(TILE_COLUMNS, width - column),
                deep,
                alpha,
                panelA,
                panelB,
                tile,
                cRow,
              );
          }
        }
      }
    }
  }
}
