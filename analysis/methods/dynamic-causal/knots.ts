/** Where the knots of W come from: free parameters, or the encoder and parallel decoder of eqs 3 and 4. */
import { range } from 'd3-array';
import { addProduct } from '../../numerics/dense.ts';
import type { Random } from '../../numerics/random.ts';
import { causeCount, knotCount, matrixSize, newBlock, stepCount } from './model.ts';
import type { Allocate, Block, Model } from './model.ts';
import type { Trials } from './trials.ts';

export interface Knots {
  /** By knot, then as W. */
  matrices: Block;
  /** What is fitted. */
  blocks: Block[];
  /** Computes the matrices from the blocks, and the blocks' gradient from the matrices'. */
  forward?(): void;
  backward?(): void;
}

/** With one number for each cause, as m = 1 would give, all of a source's edges would share one course. */
const NARROWEST_CODE = 8;
/** Hidden units that start alike stay alike. */
const START = 0.02;

export function freeKnots(model: Model, allocate: Allocate, random: Random): Knots {
  const size = matrixSize(model);
  const start = range(size).map(() => (model.form === 'linear' ? 0 : START * random.normal()));
  const matrices = newBlock(knotCount(model) * size, allocate);
  for (const knot of range(knotCount(model))) matrices.values.set(start, knot * size);
  return { matrices, blocks: [matrices] };
}

const part = ({ values, gradient }: Block, index: number, length: number): Block => ({
  values: values.subarray(index * length, (index + 1) * length),
  gradient: gradient.subarray(index * length, (index + 1) * length),
});

interface Layer {
  output: Block;
  blocks: Block[];
  forward(): void;
  backward(): void;
}

/** `count` affine maps side by side. The input is by map, row and then `depth`; the output by map, row and then `width`. */
function parallelLayer(
  input: Block,
  [count, rows, depth, width]: number[],
  spread: number,
  allocate: Allocate,
  random: Random,
): Layer {
  const weights = newBlock(
    count * depth * width,
    allocate,
    () => (spread * random.normal()) / Math.sqrt(depth),
  );
  const [bias, output] = [newBlock(count * width, allocate), newBlock(count * rows * width, allocate)];
  const maps = range(count).map((map) => ({
    x: part(input, map, rows * depth),
    w: part(weights, map, depth * width),
    b: part(bias, map, width),
    y: part(output, map, rows * width),
  }));
  return {
    output,
    blocks: [weights, bias],
    forward() {
      for (const { x, w, b, y } of maps) {
        for (let row = 0; row < rows; row++) y.values.set(b.values, row * width);
        addProduct(y.values, x.values, w.values, { rows, depth, columns: width });
      }
    },
    backward() {
      for (const { x, w, b, y } of maps) {
        for (let at = 0; at < y.gradient.length; at++) b.gradient[at % width] += y.gradient[at];
        addProduct(w.gradient, x.values, y.gradient, {
          rows: depth,
          depth: rows,
          columns: width,
          transposeA: true,
        });
        if (x.gradient.length > 0)
          addProduct(x.gradient.fill(0), y.gradient, w.values, {
            rows,
            depth: width,
            columns: depth,
            transposeB: true,
          });
      }
    },
  };
}

/** Moves the axes of an a × b × c array into the order `axes`, through tanh unless it is `linear`. */
function rearranged(
  input: Block,
  sizes: number[],
  axes: number[],
  allocate: Allocate,
  linear = false,
): Layer {
  const strides = [sizes[1] * sizes[2], sizes[2], 1];
  const [[, middle, inner], steps] = [axes.map((axis) => sizes[axis]), axes.map((axis) => strides[axis])];
  const from = new Int32Array(input.values.length).map(
    (_, at) =>
      Math.floor(at / (middle * inner)) * steps[0] +
      (Math.floor(at / inner) % middle) * steps[1] +
      (at % inner) * steps[2],
  );
  const output = newBlock(from.length, allocate);
  const { values, gradient } = output;
  return {
    output,
    blocks: [],
    forward() {
      for (let at = 0; at < from.length; at++)
        values[at] = linear ? input.values[from[at]] : Math.tanh(input.values[from[at]]);
    },
    backward() {
      for (let at = 0; at < from.length; at++)
        input.gradient[from[at]] = gradient[at] * (linear ? 1 : 1 - values[at] ** 2);
    },
  };
}

/** Trials are the convolution's channels, so the fit depends on their number and order. */
export function encodedKnots(model: Model, trials: Trials, allocate: Allocate, random: Random): Knots {
  const { series, hidden, window, lags } = model;
  const [knots, causes, code] = [knotCount(model), causeCount(model), Math.max(NARROWEST_CODE, hidden)];
  const depth = trials.count * window;
  const windows = { values: allocate(knots * series * depth), gradient: new Float64Array() };
  for (let at = 0; at < windows.values.length; at++) {
    const [knot, own] = [Math.floor(at / (series * depth)), Math.floor(at / depth) % series];
    const bin = lags + Math.round((knot * (stepCount(model) - 1)) / Math.max(1, knots - 1)) + (at % window);
    // Adam moves every weight alike, so a layer this deep would otherwise leap.
    windows.values[at] =
      trials.values[(Math.floor((at % depth) / window) * trials.bins + bin) * series + own] /
      Math.sqrt(depth);
  }
  const layers: Layer[] = [];
  const add = (layer: Layer): Block => layers[layers.push(layer) - 1].output;
  const state = add(
    parallelLayer(windows, [1, knots * series, depth, code], 0.5 * Math.sqrt(depth), allocate, random),
  );
  const cut = add(rearranged(state, [knots, series, code], [2, 0, 1], allocate));
  const decoded = add(parallelLayer(cut, [code, knots, series, causes], 1, allocate, random));
  const recombined = add(rearranged(decoded, [code, knots, causes], [2, 1, 0], allocate));
  const rows = add(
    parallelLayer(recombined, [causes, knots, code, series * hidden], 2 * START, allocate, random),
  );
  return {
    matrices: add(rearranged(rows, [causes, knots, series * hidden], [1, 0, 2], allocate, true)),
    blocks: layers.flatMap(({ blocks }) => blocks),
    forward: () => layers.forEach((layer) => layer.forward()),
    backward: () => layers.toReversed().forEach((layer) => layer.backward()),
  };
}
