// Steps that work on rows of 32-bit floats. Every width and count is a multiple of four.
import { maxOf, ROUNDER, sumOf } from "./lanes";

/** Turns 16-bit floats into 32-bit ones. Their exponents are biased by 15 and 127, hence the factor 2^112. */
export function widen(halves: usize, count: usize, out: usize): void {
  const rebias = i32x4.splat((127 + 112) << 23);
  for (let i: usize = 0; i < count; i += 4) {
    const bits = v128.load16x4_u(halves + i * 2);
    const sign = i32x4.shl(i32x4.shr_u(bits, 15), 31);
    const magnitude = i32x4.shr_u(i32x4.shl(bits, 17), 4);
    v128.store(out + i * 4, v128.or(sign, f32x4.mul(magnitude, rebias)));
  }
}

export function transpose(matrix: usize, rows: usize, width: usize, out: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    for (let column: usize = 0; column < width; column++) {
      store<f32>(out + (column * rows + row) * 4, load<f32>(matrix + (row * width + column) * 4));
    }
  }
}

/** Adds `addend` to `matrix`, and applies layer normalisation to each row, in place. */
export function addAndNormalize(
  matrix: usize,
  addend: usize,
  rows: usize,
  width: usize,
  gain: usize,
  bias: usize,
  epsilon: f32,
): void {
  const rowBytes = width * 4;
  for (let start: usize = 0; start < rows * rowBytes; start += rowBytes) {
    const row = matrix + start;
    let sum = f32x4.splat(0);
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const value = f32x4.add(v128.load(row + at), v128.load(addend + start + at));
      v128.store(row + at, value);
      sum = f32x4.add(sum, value);
    }
    const mean = f32x4.splat(sumOf(sum) / f32(width));
    let squares = f32x4.splat(0);
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const deviation = f32x4.sub(v128.load(row + at), mean);
      squares = f32x4.add(squares, f32x4.mul(deviation, deviation));
    }
    const scale = f32x4.splat(f32(1) / sqrt<f32>(sumOf(squares) / f32(width) + epsilon));
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const normal = f32x4.mul(f32x4.sub(v128.load(row + at), mean), scale);
      v128.store(row + at, f32x4.add(f32x4.mul(normal, v128.load(gain + at)), v128.load(bias + at)));
    }
  }
}

/** Softmax of `scale` times each row, in place. The columns from `used` on are padding, and get next to nothing. */
export function softmax(matrix: usize, rows: usize, width: usize, used: usize, scale: f32): void {
  const toBase2 = f32x4.splat(scale * Mathf.LOG2E);
  for (let row = matrix, end = matrix + width * 4; row < matrix + rows * width * 4; row = end, end += width * 4) {
    for (let at = row + used * 4; at < end; at += 4) store<f32>(at, -Infinity);
    let highest = v128.load(row);
    for (let at = row; at < end; at += 16) highest = f32x4.pmax(highest, v128.load(at));
    highest = f32x4.splat(maxOf(highest));
    let sum = f32x4.splat(0);
    for (let at = row; at < end; at += 16) {
      const weight = exp2(f32x4.mul(f32x4.sub(v128.load(at), highest), toBase2));
      v128.store(at, weight);
      sum = f32x4.add(sum, weight);
    }
    const share = f32x4.splat(f32(1) / sumOf(sum));
    for (let at = row; at < end; at += 16) v128.store(at, f32x4.mul(v128.load(at), share));
  }
}

/** GELU in its usual form with tanh, which equals x / (1 + e^(-1.5958 (x + 0.044715 x^3))). In place. */
export function gelu(values: usize, count: usize): void {
  const linear = f32x4.splat(f32(-1.5957691) * Mathf.LOG2E);
  const cubic = f32x4.mul(linear, f32x4.splat(0.044715));
  for (let at = values; at < values + count * 4; at += 16) {
    const x = v128.load(at);
    const power = exp2(f32x4.mul(x, f32x4.add(linear, f32x4.mul(cubic, f32x4.mul(x, x)))));
    v128.store(at, f32x4.div(x, f32x4.add(f32x4.splat(1), power)));
  }
}

/**
 * 2^x to within 0.01%: a polynomial for the fraction, and the whole part added to its exponent. x is kept within ±40,
 * so that no later product is a subnormal number, which a processor handles a hundred times more slowly.
 */
function exp2(unbounded: v128): v128 {
  const x = f32x4.pmin(f32x4.pmax(unbounded, f32x4.splat(-40)), f32x4.splat(40));
  const whole = f32x4.add(x, f32x4.splat(ROUNDER));
  const fraction = f32x4.sub(x, f32x4.sub(whole, f32x4.splat(ROUNDER)));
  let power = f32x4.splat(0.05517167);
  power = f32x4.add(f32x4.mul(power, fraction), f32x4.splat(0.24261112));
  power = f32x4.add(f32x4.mul(power, fraction), f32x4.splat(0.693261));
  power = f32x4.add(f32x4.mul(power, fraction), f32x4.splat(0.99992807));
  return i32x4.add(power, i32x4.shl(whole, 23));
}
