/** Where in time the data say nothing: cells with no rows, and long silences of a unit. */
import { range, sum } from 'd3-array';
import { readBlocks } from './rows.ts';
import type { Design } from './rows.ts';

export interface Coverage {
  rows: number;
  /** The cells that have rows. */
  filled: number[];
  /** By series: the cells in its silences. */
  silent: Set<number>[];
}

/** A silence lasts at least this share of the cells, in which the unit's mean rate would give so many spikes. */
const SHORTEST_SILENCE = 0.025;
const MISSING_SPIKES = 20;

export function coverageOf(design: Design): Coverage {
  const { grid, lags, means, scales } = design;
  const width = scales.length;
  const [rows, spikes] = [new Float64Array(grid.cells), new Float64Array(grid.cells * width)];
  for (const { position, count, residuals, levels } of readBlocks(design)) {
    const cell = Math.floor(position / grid.cellBins);
    rows[cell] += count;
    if (!means) continue;
    for (let at = lags * width; at < residuals.length; at++)
      spikes[cell * width + (at % width)] += residuals[at] + levels[at];
  }
  const filled = range(grid.cells).filter((cell) => rows[cell] > 0);
  const silent = range(width).map((unit) => {
    if (!means) return new Set<number>();
    const runs: number[][] = [[]];
    for (const cell of filled) {
      if (spikes[cell * width + unit] > 0.5) runs.push([]);
      else runs[runs.length - 1].push(cell);
    }
    const isLong = (run: number[]): boolean =>
      run.length >= SHORTEST_SILENCE * filled.length &&
      means[unit] * sum(run, (cell) => rows[cell]) >= MISSING_SPIKES;
    return new Set(runs.filter(isLong).flat());
  });
  return { rows: sum(rows), filled, silent };
}
