/** The squared error of one W_t over its window, a trial and a bin: eq. 7, and eqs 8 and 9 of the nonlinear forms. */
import { range } from 'd3-array';
import { addGram, addProduct, exponentiateInPlace } from '../../numerics/dense.ts';
import { kernels } from '../../numerics/kernels/memory.ts';
import type { Random } from '../../numerics/random.ts';
import { causeCount, newBlock, stepCount } from './model.ts';
import type { Allocate, Block, Model } from './model.ts';
import { writeCauses } from './trials.ts';
import type { Trials } from './trials.ts';

export interface Loss {
  /** What it fits besides W. */
  blocks: Block[];
  /** Draws the trials for the next pass. */
  shuffle?(): void;
  /** Overwrites the matrix's gradient, and adds to that of its own blocks. */
  at(step: number, matrix: Block): number;
}

/** Of the nonlinear forms: each hidden unit's bias, its weight in its target's output, and each target's offset. */
export type Head = [bias: Block, output: Block, offset: Block];

/** On the output weights, which could otherwise grow to let W slip under its penalty. */
const RIDGE = 0.002;

/** From each window's Gram matrix, so a pass costs the same for any number of trials. The matrices must be lent arrays. */
export function linearLoss(model: Model, trials: Trials, allocate: Allocate): Loss {
  const { series, lags, window } = model;
  const [causes, steps] = [causeCount(model), stepCount(model)];
  const grams = range(steps).map(() => allocate(causes * causes));
  const [rows, gram] = [allocate(trials.count * causes), allocate(causes * causes)];
  for (let row = 0; row < steps + window - 1; row++) {
    for (let trial = 0; trial < trials.count; trial++)
      writeCauses(trials, trial, row + lags, lags, rows, trial * causes);
    addGram(gram.fill(0), rows, causes, 'columns', 1 / (trials.count * window));
    for (const own of grams.slice(Math.max(0, row - window + 1), row + 1))
      kernels.addScaled(gram.length, 1, gram.byteOffset, own.byteOffset);
  }
  return {
    blocks: [],
    at(step, { values, gradient }) {
      // With the target's own value as a cause of weight −1, the residual is XW.
      for (let own = 0; own < series; own++) values[own * (series + 1)] -= 1;
      gradient.fill(0);
      const [left, right, sum] = [grams[step].byteOffset, values.byteOffset, gradient.byteOffset];
      kernels.addProduct(
        causes,
        series,
        causes,
        2,
        left,
        8 * causes,
        8,
        right,
        8 * series,
        8,
        sum,
        8 * series,
        0,
      );
      let twice = 0;
      for (let at = 0; at < values.length; at++) twice += values[at] * gradient[at];
      for (let own = 0; own < series; own++) values[own * (series + 1)] += 1;
      return twice / 2;
    },
  };
}

export function newHead({ series, hidden }: Model, allocate: Allocate, random: Random): Head {
  return [
    newBlock(series * hidden, allocate, () => 0.5 * random.normal()),
    newBlock(series * hidden, allocate, () => random.normal() / Math.sqrt(hidden)),
    newBlock(series, allocate),
  ];
}

/** The head's share of the objective, a step. Adds its gradient `times` over. */
export function headPenalty([, { values, gradient }]: Head, times: number): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) {
    sum += RIDGE * values[at] ** 2;
    gradient[at] += 2 * RIDGE * times * values[at];
  }
  return sum;
}

/**
 * W_t is the first layer, of sigmoid units, and each target adds up its own. The sigmoids are centred on zero.
 * @param batch Each pass takes so many trials at random.
 */
export function networkLoss(
  model: Model,
  trials: Trials,
  head: Head,
  allocate: Allocate,
  batch?: { size: number; random: Random },
): Loss {
  const { series, lags, window, hidden, form } = model;
  const [causes, width, order] = [causeCount(model), series * hidden, range(trials.count)];
  const count = Math.min(trials.count, batch?.size ?? Infinity);
  const rows = count * window;
  const [inputs, units] = [allocate(rows * causes), allocate(rows * width)];
  const [bias, output, offset] = head;
  return {
    blocks: head,
    shuffle: () => batch?.random.shuffle(order),
    at(step, matrix) {
      for (let row = 0; row < rows; row++) {
        writeCauses(
          trials,
          order[row % count],
          lags + step + Math.floor(row / count),
          lags,
          inputs,
          row * causes,
        );
        for (let unit = 0; unit < width; unit++) units[row * width + unit] = -bias.values[unit];
      }
      addProduct(units, inputs, matrix.values, { rows, depth: causes, columns: width }, -1);
      exponentiateInPlace(units);
      const [weights, weightSlopes, biasSlopes] = [output.values, output.gradient, bias.gradient];
      let sum = 0;
      for (let row = 0; row < rows; row++) {
        for (let target = 0; target < series; target++) {
          const [first, place] = [target * hidden, row * width];
          let error = offset.values[target] - inputs[row * causes + target];
          if (form === 'ode') error += inputs[row * causes + series + target];
          for (let unit = first; unit < first + hidden; unit++)
            error += weights[unit] * (units[place + unit] = 1 / (1 + units[place + unit]) - 0.5);
          sum += error * error;
          const slope = (2 * error) / rows;
          offset.gradient[target] += slope;
          for (let unit = first; unit < first + hidden; unit++) {
            const level = units[place + unit];
            weightSlopes[unit] += slope * level;
            biasSlopes[unit] += units[place + unit] = slope * weights[unit] * (0.25 - level * level);
          }
        }
      }
      addProduct(matrix.gradient.fill(0), inputs, units, {
        rows: causes,
        depth: rows,
        columns: width,
        transposeA: true,
      });
      return sum / rows;
    },
  };
}
