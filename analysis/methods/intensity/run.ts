import { greatest, max, min, sum } from 'd3-array';
import type { RunContext, Tables } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { gridStep } from '../../data/sampling-grid.ts';
import type { Slice } from '../../data/slice.ts';
import { counted, duration, rounded } from '../../wording.ts';
import { checkRequest, warnAboutFits } from './checks.ts';
import { TABLES } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { fitUnit } from './fit.ts';
import type { Curve } from './fit.ts';
import { rowsOfCurve, sharedStep } from './rows.ts';
import { shownTime } from './stretches.ts';

type RateTables = Tables<typeof TABLES>;

const lengthOf = ({ edges }: Curve): number => edges[edges.length - 1];

/** Adds the rows of one unit and estimator, and returns its peak; null if it never fired. */
function addRates(
  table: TableBuilder<typeof TABLES.rates>,
  { unit, group, estimator }: { unit: string; group: string | null; estimator: string },
  curves: readonly Curve[],
  step: number | null,
): { peak: number; peakTime: number | null } {
  let highest = { peak: 0, peakTime: null as number | null };
  const seconds = sum(curves, lengthOf);
  for (const curve of curves) {
    const { edges, rate, low, high } = rowsOfCurve(curve, step, seconds);
    for (let row = 0; row < rate.length; row++) {
      const time = Math.round(shownTime(curve.axis, (edges[row] + edges[row + 1]) / 2) * 1e9) / 1e9;
      const width = Math.round((edges[row + 1] - edges[row]) * 1e12) / 1e12;
      table.add({ unit, group, estimator, time, rate: rate[row], low: low[row], high: high[row], width });
      if (rate[row] > highest.peak) highest = { peak: rate[row], peakTime: time };
    }
  }
  return highest;
}

function summarise(fits: RateTables['fits'], estimator: string, [{ alignedTo }]: Slice[]): string {
  const rows = [...fits.unit.keys()].filter((row) => fits.estimator[row] === estimator);
  const top = greatest(rows, (row) => fits.peak[row]);
  if (top === undefined) return 'No unit was observed in the selected time, so there is no rate to estimate.';
  if (fits.peak[top] === 0) return 'No unit fired in the selected time, so every rate is zero.';
  const time = fits.peakTime[top];
  const when =
    alignedTo === null
      ? `at ${rounded(time, 6)} s`
      : `${duration(Math.abs(time))} ${time < 0 ? 'before' : 'after'} ${alignedTo}`;
  const who = `${/^\d+$/.test(fits.unit[top] ?? '') ? 'unit ' : ''}${fits.unit[top]}${fits.group[top] === null ? '' : ` (${fits.group[top]})`}`;
  const peak = `${rounded(fits.peak[top])} spikes/s ${when}`;
  if (rows.length === 1)
    return `The rate of ${who} averages ${rounded(fits.mean[top])} spikes/s and peaks at ${peak}.`;
  const [least, most] = [min, max].map((end) => rounded(end(rows, (row) => fits.mean[row]) ?? 0));
  const units = new Set(rows.map((row) => fits.unit[row])).size;
  const over = units > 1 ? counted(units, 'unit') : counted(rows.length, 'group');
  return `Over ${over}, mean rates run from ${least} to ${most} spikes/s, and ${who} peaks highest, at ${peak}.`;
}

export async function runIntensity(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: RateTables }> {
  checkRequest(slices, parameters, context);
  const items = slices.flatMap((slice, index) =>
    slice.units.map((_, unit): [number, number] => [index, unit]),
  );
  context.stage('Estimating rates', 0.95);
  const outcomes = await context.map(fitUnit, { slices, grids: slices.map(gridStep), parameters }, items);

  const rates = new TableBuilder(TABLES.rates);
  const fits = new TableBuilder(TABLES.fits);
  for (const [index, slice] of slices.entries()) {
    const { group, window, units } = slice;
    const unitFits = outcomes.filter((_, item) => items[item][0] === index);
    const curves = unitFits.flatMap((fit) => fit?.curves.flat() ?? []);
    const step = parameters.step ?? (window && sharedStep(curves, window[1] - window[0]));
    warnAboutFits(slice, unitFits, parameters, context);
    for (const [place, fit] of unitFits.entries()) {
      const unit = units[place].name;
      if (!fit)
        context.exclude(
          unit,
          group,
          window ? 'not observed through any whole trial' : 'not observed in the selected time',
        );
      for (const [choice, own] of fit?.curves.entries() ?? []) {
        if (!fit || own.length === 0) continue;
        const key = { unit, group, estimator: parameters.estimator[choice] };
        const spikes = sum(own, (curve) => curve.spikes);
        fits.add({
          ...key,
          chosen:
            key.estimator === 'auto' ? [...new Set(own.map((curve) => curve.estimator))].join(', ') : null,
          trials: window ? fit.trials : null,
          spikes,
          mean: spikes / (fit.trials * sum(own, lengthOf)),
          ...addRates(rates, key, own, step),
          finest: min(own, (curve) => curve.finest) ?? null,
          widest: max(own, (curve) => curve.widest) ?? null,
        });
      }
    }
  }
  const tables = { rates: rates.finish(), fits: fits.finish() };
  return { summary: summarise(tables.fits, parameters.estimator[0], slices), tables };
}
