// Matrix products in 16-bit integers, of which one instruction multiplies eight pairs.
import { ROUNDER, sumOf } from "./lanes";

/** Each row is scaled to this length. No element can then exceed 16 bits, and no dot product of two rows 31. */
const ROW_LENGTH: f32 = 32000;
/** The product is worked out in tiles, whose sums just fit the processor's registers. */
const TILE_ROWS: usize = 4;
const TILE_COLUMNS: usize = 8;

/** Rounds rows of `width` floats, which start `stride` floats apart. `scales` gets the factor that undoes it for each. */
export function quantize(matrix: usize, rows: usize, width: usize, stride: usize, out: usize, scales: usize): void {
  const rounder = f32x4.splat(ROUNDER);
  for (let row: usize = 0; row < rows; row++) {
    const start = matrix + row * stride * 4;
    const end = start + width * 4;
    let low = f32x4.splat(0);
    let high = f32x4.splat(0);
    for (let at = start; at < end; at += 32) {
      low = f32x4.add(low, f32x4.mul(v128.load(at), v128.load(at)));
      high = f32x4.add(high, f32x4.mul(v128.load(at, 16), v128.load(at, 16)));
    }
    const scale = max<f32>(sqrt<f32>(sumOf(f32x4.add(low, high))), 1e-9) / ROW_LENGTH;
    store<f32>(scales + row * 4, scale);
    const factor = f32x4.splat(f32(1) / scale);
    for (let at = start, to = out + row * width * 2; at < end; at += 32, to += 16) {
      low = i32x4.sub(f32x4.add(f32x4.mul(v128.load(at), factor), rounder), rounder);
      high = i32x4.sub(f32x4.add(f32x4.mul(v128.load(at, 16), factor), rounder), rounder);
      v128.store(to, i16x8.narrow_i32x4_s(low, high));
    }
  }
}

/** Reorders quantized rows for the right side of `multiply`: of each eight rows the first pairs, then the second… */
export function interleave(matrix: usize, rows: usize, width: usize, out: usize): void {
  const rowBytes = width * 2;
  let to = out;
  for (let first = matrix; first < matrix + rows * rowBytes; first += TILE_COLUMNS * rowBytes) {
    for (let pair = first; pair < first + rowBytes; pair += 4) {
      for (let row: usize = 0; row < TILE_COLUMNS; row++, to += 4) store<u32>(to, load<u32>(pair + row * rowBytes));
    }
  }
}

/**
 * out[r][c] = left[r] · right[c] + bias[c]. `left` is quantized, and `right` interleaved too. `rows`, `columns` and
 * `width` are multiples of eight, and the rows of `out` start `stride` floats apart.
 */
export function multiply(
  left: usize,
  leftScales: usize,
  rows: usize,
  right: usize,
  rightScales: usize,
  columns: usize,
  width: usize,
  bias: usize,
  out: usize,
  stride: usize,
): void {
  for (let column: usize = 0; column < columns; column += TILE_COLUMNS) {
    for (let row: usize = 0; row < rows; row += TILE_ROWS) {
      const tile = out + (row * stride + column) * 4;
      sumTile(left + row * width * 2, right + column * width * 2, width * 2, tile, stride * 4);
      for (let i: usize = 0; i < TILE_ROWS; i++) {
        const scale = v128.load32_splat(leftScales + (row + i) * 4);
        toFloats(tile + i * stride * 4, scale, rightScales + column * 4, bias + column * 4);
        toFloats(tile + i * stride * 4 + 16, scale, rightScales + column * 4 + 16, bias + column * 4 + 16);
      }
    }
  }
}

/** The integer sums of four rows by eight columns. They are spelt out, since only variables stay in registers. */
function sumTile(left: usize, right: usize, rowBytes: usize, out: usize, outRowBytes: usize): void {
  const zero = i32x4.splat(0);
  let low0 = zero;
  let high0 = zero;
  let low1 = zero;
  let high1 = zero;
  let low2 = zero;
  let high2 = zero;
  let low3 = zero;
  let high3 = zero;
  const end = left + rowBytes;
  let pair = left;
  let columns = right;
  do {
    const low = v128.load(columns);
    const high = v128.load(columns, 16);
    const row0 = v128.load32_splat(pair);
    low0 = i32x4.add(low0, i32x4.dot_i16x8_s(row0, low));
    high0 = i32x4.add(high0, i32x4.dot_i16x8_s(row0, high));
    const row1 = v128.load32_splat(pair + rowBytes);
    low1 = i32x4.add(low1, i32x4.dot_i16x8_s(row1, low));
    high1 = i32x4.add(high1, i32x4.dot_i16x8_s(row1, high));
    const row2 = v128.load32_splat(pair + rowBytes * 2);
    low2 = i32x4.add(low2, i32x4.dot_i16x8_s(row2, low));
    high2 = i32x4.add(high2, i32x4.dot_i16x8_s(row2, high));
    const row3 = v128.load32_splat(pair + rowBytes * 3);
    low3 = i32x4.add(low3, i32x4.dot_i16x8_s(row3, low));
    high3 = i32x4.add(high3, i32x4.dot_i16x8_s(row3, high));
    pair += 4;
    columns += 32;
  } while (pair < end);
  storeRow(out, low0, high0);
  storeRow(out + outRowBytes, low1, high1);
  storeRow(out + outRowBytes * 2, low2, high2);
  storeRow(out + outRowBytes * 3, low3, high3);
}

function storeRow(out: usize, low: v128, high: v128): void {
  v128.store(out, low);
  v128.store(out, high, 16);
}

function toFloats(sums: usize, rowScale: v128, columnScales: usize, bias: usize): void {
  const scaled = f32x4.mul(f32x4.convert_i32x4_s(v128.load(sums)), f32x4.mul(rowScale, v128.load(columnScales)));
  v128.store(sums, f32x4.add(scaled, v128.load(bias)));
}
