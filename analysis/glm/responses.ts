/** The baseline over the trial, with its interval: its values, its rows in a table, and its plot. */
import { range } from 'd3-array';
import type { Layer, PlotChart, Tone } from '../charts/chart.ts';
import { titleIn } from '../charts/network.ts';
import { unitTitle } from '../charts/raster.ts';
import type { Focus } from '../contract/analysis.ts';
import { where } from '../contract/table.ts';
import type { Row, TableOf } from '../contract/table.ts';
import { timeAxisLabel } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { secondsOf } from '../data/times.ts';
import { gather } from './basis.ts';
import type { RESPONSES } from './declaration.ts';
import type { Design } from './design.ts';
import type { FullFit } from './newton.ts';

export interface Response {
  stratum: number;
  /** From the trial's start, in bins. */
  lag: number;
  /** What the baseline adds to the unit's offset, and the ends of its 95% interval. */
  inputs: number[];
}

/** An interval that reaches this many times the rate has no upper end. */
const UNBOUNDED = 1e4;

/**
 * At each knot. The design's first term is drift, and the next `stimulusTerms` are the shared curve and each condition's.
 * @param at Where this design's coefficients start in the fit.
 */
export function responsesOf(
  design: Design,
  { coefficients, covariance }: FullFit,
  stimulusTerms: number,
  at = 0,
): Response[] {
  if (stimulusTerms === 0) return [];
  const { terms, firsts, rows } = design;
  const drift = Array.from(
    gather(terms[0].basis, new Float64Array(rows).fill(1 / rows)),
    (weight, column) => ({ column: at + column, weight }),
  );
  const conditions = stimulusTerms === 1 ? [[1]] : range(2, stimulusTerms + 1).map((term) => [1, term]);
  return conditions.flatMap((own, stratum) => {
    if (own.some((term) => terms[term].runs.length === 0)) return [];
    const lags = [...new Set(own.flatMap((term) => terms[term].basis.knots))].sort((a, b) => a - b);
    return lags.map((lag) => {
      const parts = own.flatMap((term) => {
        const { lower, share } = terms[term].basis;
        return [share[lag], 1 - share[lag]].flatMap((weight, next) =>
          weight > 0 ? { column: at + firsts[term] + lower[lag] + next, weight } : [],
        );
      });
      let [centre, variance] = [0, 0];
      for (const { column, weight } of parts.concat(drift)) {
        centre += weight * coefficients[column];
        for (const other of parts.concat(drift))
          variance += weight * other.weight * covariance[column * coefficients.length + other.column];
      }
      const margin = 1.96 * Math.sqrt(Math.max(0, variance));
      return {
        stratum,
        lag,
        inputs: [centre, centre - margin, centre + margin],
      };
    });
  });
}

export function responseRows(
  responses: readonly Response[],
  { group, window, strata }: Slice,
  bin: number,
  rateOf: (input: number) => number,
): Omit<Row<typeof RESPONSES>, 'unit'>[] {
  return responses.map(({ stratum, lag, inputs }) => {
    const [rate, low, high] = inputs.map((input) => rateOf(input));
    const condition = strata.length > 1 ? strata[stratum] : null;
    return {
      group,
      condition,
      time: Number(window?.[0]) + secondsOf(lag + 0.5, bin),
      rate,
      low,
      high: high < UNBOUNDED * rate ? high : null,
    };
  });
}

export function responseChart(
  responses: TableOf<typeof RESPONSES>,
  { unit, group }: Focus,
  slice: Slice,
): PlotChart[] {
  const own = where(responses, { unit, group });
  const conditions = [...new Set(own.condition)];
  if (conditions.length === 0 || !slice.window) return [];
  const curves = conditions.map((condition, place) => ({
    ...where(own, { condition }),
    label: condition ?? undefined,
    tone: (condition === null ? 'ink' : place) as Tone,
  }));
  return [
    {
      kind: 'plot',
      id: 'response',
      scope: 'unit-and-group',
      title: titleIn(`${unitTitle(unit)}: response`, group),
      caption:
        'The rate with no recent spike of any unit, with its 95% interval. The observed rate also has the filters’ effects.',
      x: { label: timeAxisLabel(slice), domain: slice.window },
      y: { label: 'Baseline rate (spikes/s)', domain: [0, 1.5 * Math.max(...own.rate)] },
      layers: [
        ...curves.map(({ tone, time, low, high }): Layer => ({
          mark: 'band',
          tone,
          x: [...time],
          low: [...low],
          high: [...high],
        })),
        ...curves.map(({ tone, label, time, rate }): Layer => ({
          mark: 'line',
          tone,
          label,
          x: [...time],
          y: [...rate],
        })),
      ],
    },
  ];
}
