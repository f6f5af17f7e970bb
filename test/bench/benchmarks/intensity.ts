import { mean } from 'd3-array';
import { speedUp, timeLimit } from '../benchmark.ts';
import type { Case, Outcome, Target } from '../benchmark.ts';
import { responsiveUnits } from '../responsive-units.ts';

export const method = `Default rates with their bands, for units at 10 spikes/s in 200 trials of 2 s. The peer is the same estimator and
bootstrap in NumPy and SciPy, vectorised over positions, folds and draws.`;

export const cases: Case[] = [100, 1000].map((units) => ({
  what: `${units} units`,
  analysis: 'intensity',
  simulate: () => responsiveUnits(units),
  peer: ['adaptive_rate.py'],
  figure: ({ tables }) => mean(tables.fits.peak as Float64Array) ?? NaN,
  repeatOnOneThread: units === 100,
}));

export function targets([usual, large]: Outcome[]): Target[] {
  const difference = Math.abs(Number(usual.ours.figure) / Number(usual.peer?.figure) - 1);
  return [
    {
      what: 'Faster than the peer, 100 units',
      ...speedUp(usual, 3),
      reason:
        'Starting a second thread and warming the compiler take about 0.4 s, which a run this short can’t win back.',
    },
    { what: 'Faster than the peer, 1,000 units', ...speedUp(large, 3) },
    { what: 'Time, 100 units', ...timeLimit(usual, 2) },
    {
      what: 'Difference from the peer in the mean peak rate',
      ours: usual.peer ? `${(100 * difference).toFixed(1)}%` : '',
      accepted: 'at most 1%',
      met: usual.peer && difference <= 0.01,
    },
  ];
}
