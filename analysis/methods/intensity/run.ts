import { greatest, max, min, sum } from 'd3-array';
import type { RunContext, Tables } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { gridStep } from '../../data/sampling-grid.ts';
import type { Slice } from '../../data/slice.ts';
import { counted, duration, inGroup, named, rounded } from '../../wording.ts';
import { checkRequest, warnAboutFits, warnAboutUnits } from './checks.ts';
import { TABLES } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { fitUnit } from './fit.ts';
import type { Curve } from './fit.ts';
import { rowsOfCurve, sharedStep } from './rows.ts';
import type { Rows } from './rows.ts';

type RateTables = Tables<typeof TABLES>;

const lengthOf = ({ edges }: Curve): number => edges[edges.length - 1];

/** The rows of one unit and estimator over one stretch. */
type Block = Rows & { unit: string; group: string | null; estimator: string };

/** By whole columns: adding so many rows singly would take as long as estimating them. */
function ratesTable(blocks: readonly Block[]): RateTables['rates'] {
  const count = sum(blocks, ({ time }) => time.length);
  const [unit, group, estimator] = [0, 1, 2].map(() => new Array<string | null>(count));
  const [time, rate, low, high, width] = [0, 1, 2, 3, 4].map(() => new Float64Array(count));
  const table = { unit, group, estimator, time, rate, low, high, width };
  let at = 0;
  for (const block of blocks) {
    for (const name of ['unit', 'group', 'estimator'] as const)
      table[name].fill(block[name], at, at + block.time.length);
    for (const name of ['time', 'rate', 'low', 'high', 'width'] as const) table[name].set(block[name], at);
    at += block.time.length;
  }
  return table;
}

function peakOf(stretches: readonly Rows[]): { peak: number; peakTime: number | null } {
  const highest = { peak: 0, peakTime: null as number | null };
  for (const { time, rate } of stretches) {
    for (let row = 0; row < rate.length; row++) {
      if (rate[row] > highest.peak) [highest.peak, highest.peakTime] = [rate[row], time[row]];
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
  const who = inGroup(named('unit', String(fits.unit[top])), fits.group[top]);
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

  const blocks: Block[] = [];
  const fits = new TableBuilder(TABLES.fits);
  const fitted = slices.map((slice, index) => ({
    slice,
    fits: outcomes.filter((_, item) => items[item][0] === index),
  }));
  warnAboutUnits(fitted, context);
  for (const { slice, fits: unitFits } of fitted) {
    const { group, window, units } = slice;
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
        const seconds = sum(own, lengthOf);
        const rows = own.map((curve) => rowsOfCurve(curve, step, seconds));
        for (const part of rows) blocks.push({ ...key, ...part });
        fits.add({
          ...key,
          chosen:
            key.estimator === 'auto' ? [...new Set(own.map((curve) => curve.estimator))].join(', ') : null,
          trials: window ? fit.trials : null,
          spikes,
          mean: spikes / (fit.trials * seconds),
          ...peakOf(rows),
          finest: min(own, (curve) => curve.finest) ?? null,
          widest: max(own, (curve) => curve.widest) ?? null,
        });
      }
    }
  }
  const tables = { rates: ratesTable(blocks), fits: fits.finish() };
  return { summary: summarise(tables.fits, parameters.estimator[0], slices), tables };
}
