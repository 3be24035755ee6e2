// Matrices in the memory of the kernel in kernels/model/, which describes each of its functions.
import { PAGE_BYTES, startKernel } from "../../../system/kernel.js";

/** An offset in the kernel's memory. */
export type Address = number;

interface Kernel {
  widen(halves: Address, count: number, out: Address): void;
  transpose(matrix: Address, rows: number, width: number, out: Address): void;
  addAndNormalize(...args: [Address, Address, rows: number, width: number, Address, Address, epsilon: number]): void;
  softmax(matrix: Address, rows: number, width: number, used: number, scale: number): void;
  gelu(values: Address, count: number): void;
  quantize(matrix: Address, rows: number, width: number, stride: number, out: Address, scales: Address): void;
  interleave(matrix: Address, rows: number, width: number, out: Address): void;
  multiply(...args: [...Operand, ...Operand, width: number, bias: Address, out: Address, stride: number]): void;
}
type Operand = [values: Address, scales: Address, rows: number];

/** Floats. It may be some columns of a wider matrix, whose width is then its `stride`. */
export interface Matrix {
  at: Address;
  rows: number;
  width: number;
  stride: number;
}

/** A matrix in 16-bit integers, with a scale for each row. */
export interface Quantized {
  at: Address;
  scales: Address;
  rows: number;
  width: number;
}

export function columnsOf(matrix: Matrix, first: number, width: number): Matrix {
  return { ...matrix, at: matrix.at + first * 4, width };
}

/** Memory is taken as on a stack, and given back by `temporarily`. */
export class Matrices {
  readonly kernel = startKernel<Kernel>("model");
  private top = this.kernel.memory.buffer.byteLength;

  temporarily<Result>(work: () => Result): Result {
    const { top } = this;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  /** It holds whatever was there before. */
  create(rows: number, width: number): Matrix {
    return { at: this.allocate(rows * width * 4), rows, width, stride: width };
  }

  zeros(rows: number, width: number): Matrix {
    const matrix = this.create(rows, width);
    this.floatsOf(matrix).fill(0);
    return matrix;
  }

  /** Valid until the next matrix is made. */
  floatsOf({ at, rows, width }: Matrix): Float32Array {
    return new Float32Array(this.kernel.memory.buffer, at, rows * width);
  }

  fromHalves(halves: Buffer, width: number): Matrix {
    const matrix = this.create(halves.length / 2 / width, width);
    this.temporarily(() => {
      const copy = this.allocate(halves.length);
      new Uint8Array(this.kernel.memory.buffer).set(halves, copy);
      this.kernel.widen(copy, halves.length / 2, matrix.at);
    });
    return matrix;
  }

  transposed({ at, rows, width }: Matrix): Matrix {
    const result = this.create(width, rows);
    this.kernel.transpose(at, rows, width, result.at);
    return result;
  }

  /** The form for the left side of `multiply`. */
  left({ at, rows, width, stride }: Matrix): Quantized {
    const result = this.createQuantized(rows, width);
    this.kernel.quantize(at, rows, width, stride, result.at, result.scales);
    return result;
  }

  /** The form for the right side. `make` gives the floats, which are then not kept. */
  right(rows: number, width: number, make: () => Matrix): Quantized {
    const result = this.createQuantized(rows, width);
    this.temporarily(() => {
      const { at, stride } = make();
      const plain = this.allocate(rows * width * 2);
      this.kernel.quantize(at, rows, width, stride, plain, result.scales);
      this.kernel.interleave(plain, rows, width, result.at);
    });
    return result;
  }

  /** `left` times the transpose of `right`, plus `bias` in each row. */
  multiply(left: Quantized, right: Quantized, bias: Matrix, out = this.create(left.rows, right.rows)): Matrix {
    const operand = ({ at, scales, rows }: Quantized): Operand => [at, scales, rows];
    this.kernel.multiply(...operand(left), ...operand(right), left.width, bias.at, out.at, out.stride);
    return out;
  }

  private createQuantized(rows: number, width: number): Quantized {
    return { at: this.allocate(rows * width * 2), scales: this.allocate(rows * 4), rows, width };
  }

  private allocate(bytes: number): Address {
    const { memory } = this.kernel;
    const start = this.top;
    this.top += bytes;
    const missing = this.top - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
    return start;
  }
}
