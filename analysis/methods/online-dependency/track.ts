/** Runs a filter through one target's rows, and keeps what it believes at the end of each cell. */
import { quantileSorted } from 'd3-array';
import { withKernelArrays } from '../../numerics/dense.ts';
import { dotAt } from '../../numerics/gram.ts';
import type { Random } from '../../numerics/random.ts';
import { Particles } from './particles.ts';
import type { Model } from './particles.ts';
import { readRows } from './rows.ts';
import type { Block, Design, Grid } from './rows.ts';
import { errorOf, updatesOf } from './updates.ts';

export interface Track {
  /** By cell, then input; NaN in a cell with no rows. The band holds 95% of the particles. */
  mean: Float64Array;
  low: Float64Array;
  high: Float64Array;
  /** By cell: the squared error of predictions from earlier updates alone, Σy², and the fewest effective particles. */
  error: Float64Array;
  squares: Float64Array;
  effective: Float64Array;
  /** At the end: c, and then |θ|. */
  parts: Float64Array;
}

/** The walk goes on through a gap, but nothing is learnt there. Stops after the grid's last cell. */
export function track(
  blocks: Iterable<Block>,
  size: number,
  grid: Grid,
  model: Model,
  random: Random,
): Track {
  const [mean, low, high] = [0, 1, 2].map(() => new Float64Array(grid.cells * size).fill(NaN));
  const [error, squares] = [0, 1].map(() => new Float64Array(grid.cells));
  const effective = new Float64Array(grid.cells).fill(NaN);
  return withKernelArrays((allocate) => {
    const particles = new Particles(size, model, allocate, random);
    const [current, draws] = [new Float64Array(size), new Float64Array(model.particles)];
    const record = (cell: number): void => {
      mean.set(current, cell * size);
      for (let entry = 0; entry < size; entry++) {
        for (let particle = 0; particle < draws.length; particle++)
          draws[particle] = particles.coefficient(particle, entry);
        const sorted = Array.from(draws.sort());
        low[cell * size + entry] = Number(quantileSorted(sorted, 0.025));
        high[cell * size + entry] = Number(quantileSorted(sorted, 0.975));
      }
    };
    let [cell, reached] = [-1, -1];
    for (const update of updatesOf(blocks, size, grid.updateBins)) {
      const own = Math.floor(update.position / grid.cellBins);
      if (own >= grid.cells) break;
      if (own > cell && cell >= 0) record(cell);
      cell = own;
      error[cell] += errorOf(update, current);
      squares[cell] += update.squares;
      for (const [row, value] of update.values.entries()) {
        particles.observe(
          update.inputs.subarray(row * size, (row + 1) * size),
          value,
          update.position - reached,
        );
        reached = update.position;
        if (!(effective[cell] < particles.effective)) effective[cell] = particles.effective;
      }
      particles.mean(current);
    }
    if (cell >= 0) record(cell);
    return { mean, low, high, error, squares, effective, parts: particles.parts() };
  });
}

export interface Inputs {
  target: number;
  /** See `readRows`. */
  columns: number[];
  /** Further inputs, whose part is taken out at a steady weight. */
  held: { column: number; weight: number }[];
}

export interface Assignment extends Inputs {
  model: Model;
}

function* rowsLessHeld(design: Design, { target, columns, held }: Inputs): Generator<Block> {
  const all = [...columns, ...held.map(({ column }) => column)];
  const weights = Float64Array.from(held, ({ weight }) => weight);
  for (const { position, inputs, values } of readRows(design, target, all)) {
    for (let row = 0; row < values.length && held.length > 0; row++) {
      values[row] -= dotAt(inputs, row * all.length + columns.length, weights, 0, held.length);
      inputs.copyWithin(row * columns.length, row * all.length, row * all.length + columns.length);
    }
    yield { position, inputs: inputs.subarray(0, values.length * columns.length), values };
  }
}

export function trackTarget(design: Design, assignment: Assignment, random: Random): Track {
  return track(
    rowsLessHeld(design, assignment),
    assignment.columns.length,
    design.grid,
    assignment.model,
    random,
  );
}
