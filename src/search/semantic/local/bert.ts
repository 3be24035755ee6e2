import { columnsOf, Matrices, type Matrix, type Quantized } from "./matrices.js";

/** The model's config.json. */
interface Config {
  hidden_size: number;
  intermediate_size: number;
  num_attention_heads: number;
  num_hidden_layers: number;
  layer_norm_eps: number;
}

interface Linear {
  weight: Quantized;
  bias: Matrix;
}

interface Norm {
  gain: Matrix;
  bias: Matrix;
}

type Layer = Record<"query" | "key" | "value" | "merge" | "expand" | "contract", Linear> &
  Record<"attentionNorm" | "outputNorm", Norm>;

/** The kernel works on eight rows at a time, so a text is padded to a multiple of this. */
const PADDING = 8;

/** A BERT encoder, whose sentence vector is the mean of its tokens' vectors. */
export class Bert {
  private readonly matrices = new Matrices();
  private readonly width: number;
  /** A row of 16-bit floats for each token of the vocabulary. Few are used, so they are widened on demand. */
  private readonly words: Buffer;
  /** What is added to the token at each position. */
  private readonly positions: Matrix;
  private readonly inputNorm: Norm;
  private readonly layers: Layer[];
  private readonly noBias: Matrix;

  constructor(
    private readonly config: Config,
    tensor: (name: string) => Buffer,
    maxTokens: number,
  ) {
    const { matrices } = this;
    const { hidden_size: width, intermediate_size: innerWidth } = config;
    const norm = (name: string): Norm => ({
      gain: matrices.fromHalves(tensor(`${name}.LayerNorm.weight`), width),
      bias: matrices.fromHalves(tensor(`${name}.LayerNorm.bias`), width),
    });
    const linear = (name: string, inputs = width, outputs = width): Linear => ({
      weight: matrices.right(outputs, inputs, () => matrices.fromHalves(tensor(`${name}.weight`), inputs)),
      bias: matrices.fromHalves(tensor(`${name}.bias`), outputs),
    });
    this.width = width;
    // A copy, so that the rest of the file can be freed.
    this.words = Buffer.from(tensor("embeddings.word_embeddings.weight"));
    this.positions = matrices.fromHalves(tensor("embeddings.position_embeddings.weight"), width);
    const types = matrices.floatsOf(matrices.fromHalves(tensor("embeddings.token_type_embeddings.weight"), width));
    const positions = matrices.floatsOf(this.positions);
    for (let i = 0; i < maxTokens * width; i++) positions[i]! += types[i % width]!;
    this.inputNorm = norm("embeddings");
    this.layers = Array.from({ length: config.num_hidden_layers }, (_, i) => ({
      query: linear(`encoder.layer.${i}.attention.self.query`),
      key: linear(`encoder.layer.${i}.attention.self.key`),
      value: linear(`encoder.layer.${i}.attention.self.value`),
      merge: linear(`encoder.layer.${i}.attention.output.dense`),
      attentionNorm: norm(`encoder.layer.${i}.attention.output`),
      expand: linear(`encoder.layer.${i}.intermediate.dense`, width, innerWidth),
      contract: linear(`encoder.layer.${i}.output.dense`, innerWidth, width),
      outputNorm: norm(`encoder.layer.${i}.output`),
    }));
    this.noBias = matrices.zeros(1, maxTokens + width);
  }

  /** A vector of length 1. */
  embed(tokens: number[]): number[] {
    const { matrices, width } = this;
    return matrices.temporarily(() => {
      const padded = Array.from({ length: Math.ceil(tokens.length / PADDING) * PADDING }, (_, i) => tokens[i] ?? 0);
      const rows = padded.map((token) => this.words.subarray(token * width * 2, (token + 1) * width * 2));
      const state = matrices.fromHalves(Buffer.concat(rows), width);
      this.addAndNormalize(state, this.positions, this.inputNorm);
      for (const layer of this.layers) {
        matrices.temporarily(() => this.attend(state, tokens.length, layer));
        matrices.temporarily(() => this.feedForward(state, layer));
      }

      const floats = matrices.floatsOf(state);
      const sum = new Float64Array(width);
      for (let i = 0; i < tokens.length * width; i++) sum[i % width]! += floats[i]!;
      const length = Math.hypot(...sum);
      return Array.from(sum, (value) => value / length);
    });
  }

  private attend(state: Matrix, tokenCount: number, layer: Layer): void {
    const { matrices, width, noBias } = this;
    const { rows } = state;
    const headWidth = width / this.config.num_attention_heads;
    const input = matrices.left(state);
    const queries = this.apply(layer.query, input);
    const keys = this.apply(layer.key, input);
    const values = matrices.transposed(this.apply(layer.value, input));
    const mixed = matrices.create(rows, width);
    for (let first = 0; first < width; first += headWidth) {
      matrices.temporarily(() => {
        const headKeys = matrices.right(rows, headWidth, () => columnsOf(keys, first, headWidth));
        const weights = matrices.multiply(matrices.left(columnsOf(queries, first, headWidth)), headKeys, noBias);
        matrices.kernel.softmax(weights.at, rows, rows, tokenCount, 1 / Math.sqrt(headWidth));
        const headValues = matrices.right(headWidth, rows, () => ({ ...values, at: values.at + first * rows * 4 }));
        matrices.multiply(matrices.left(weights), headValues, noBias, columnsOf(mixed, first, headWidth));
      });
    }
    this.addAndNormalize(state, this.apply(layer.merge, matrices.left(mixed)), layer.attentionNorm);
  }

  private feedForward(state: Matrix, layer: Layer): void {
    const { matrices } = this;
    const inner = this.apply(layer.expand, matrices.left(state));
    matrices.kernel.gelu(inner.at, inner.rows * inner.width);
    this.addAndNormalize(state, this.apply(layer.contract, matrices.left(inner)), layer.outputNorm);
  }

  private apply({ weight, bias }: Linear, input: Quantized): Matrix {
    return this.matrices.multiply(input, weight, bias);
  }

  private addAndNormalize({ at, rows, width }: Matrix, addend: Matrix, { gain, bias }: Norm): void {
    this.matrices.kernel.addAndNormalize(at, addend.at, rows, width, gain.at, bias.at, this.config.layer_norm_eps);
  }
}
