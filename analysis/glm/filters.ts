/** A fitted filter of past spikes: its values, its rows in a table, and its plot. */
import { greatest, sum } from 'd3-array';
import type { Layer, PlotChart } from '../charts/chart.ts';
import type { Row, TableOf } from '../contract/table.ts';
import { secondsOf } from '../data/times.ts';
import { listed, named } from '../wording.ts';
import { lagsOf } from './basis.ts';
import type { FilterParameters, FILTERS } from './declaration.ts';
import { columnsOf, sumColumns } from './design.ts';
import type { Design } from './design.ts';
import type { FullFit } from './newton.ts';

export interface Filter {
  /** Each by knot. A lag is in bins. */
  lags: number[];
  coefficients: number[];
  errors: number[];
  /** Whether the target never fires at some knot's lags, although it had the chance, or fires once every time. */
  separated: boolean;
}

/** Expected spikes from which their total absence at a lag is remarked on. */
const TELLING = 5;
/** Factors beyond this, either way, come from coefficients that mean little. */
const MOST_GAIN = 100;

/**
 * Those of the terms from `firstTerm` on.
 * @param at Where this design's coefficients start in the fit.
 */
export function filtersOf(
  design: Design,
  counts: Float64Array,
  firstTerm: number,
  { coefficients, covariance }: FullFit,
  at = 0,
): Filter[] {
  const mean = sum(counts) / design.rows;
  const isBinary = counts.every((count) => count <= 1);
  const [seen, exposure] = [counts, new Float64Array(design.rows).fill(mean)].map((values) =>
    sumColumns(design, values),
  );
  return design.terms.slice(firstTerm).map(({ basis }, place) => {
    const columns = columnsOf(design, firstTerm + place);
    return {
      lags: basis.knots.map((knot) => knot + 1),
      coefficients: columns.map((column) => coefficients[at + column]),
      errors: columns.map(
        (column) => Math.sqrt(covariance[(at + column) * (coefficients.length + 1)]) || NaN,
      ),
      separated: columns.some(
        (column) =>
          (seen[column] === 0 && exposure[column] > TELLING) ||
          (isBinary && seen[column] > TELLING && seen[column] > (0.999 * exposure[column]) / mean),
      ),
    };
  });
}

export const clearestKnot = ({ coefficients, errors }: Filter): number =>
  Number(greatest(coefficients.keys(), (knot) => Math.abs(coefficients[knot] / errors[knot]) || 0));

export function filterRows(
  { lags, coefficients, errors }: Filter,
  bin: number,
  inflation = 1,
): Omit<Row<typeof FILTERS>, 'source' | 'target' | 'group'>[] {
  return lags.map((lag, knot) => ({
    lag: secondsOf(lag, bin),
    coefficient: coefficients[knot],
    error: errors[knot] * Math.sqrt(inflation),
  }));
}

/** @param pairs Each as a target and a source. */
export function separationWarning(pairs: readonly string[][], ridge: number): string | false {
  const cases = new Set(
    pairs.map(
      ([target, source]) =>
        `${named('unit', target)} after ${source === target ? 'itself' : named('unit', source)}`,
    ),
  );
  return (
    cases.size > 0 &&
    `At some lags a spike never comes, as in a refractory period, or always does (${listed([...cases])}). The best coefficient there can be infinite; ` +
      `${ridge > 0 ? 'the ridge keeps it finite' : 'the fit stopped at a finite one'}, so its size means little.`
  );
}

export interface FilterCurve extends Pick<Layer, 'tone' | 'label' | 'note'> {
  rows: TableOf<typeof FILTERS>;
}

/** Filters of one pair as factors, with 95% intervals. They are straight between knots on this log axis. */
export function filterPlot(
  curves: readonly FilterCurve[],
  parameters: FilterParameters,
  label: string,
): Pick<PlotChart, 'kind' | 'x' | 'y' | 'layers'> {
  const [{ source, target, lag }, bin] = [curves[0].rows, Number(parameters.bin)];
  const x = [
    ...lag,
    (lagsOf(source[0] === target[0] ? parameters.history : parameters.maxLag, bin) + 1) * bin,
  ].map((time) => 1000 * time);
  const gains = ({ coefficient, error }: FilterCurve['rows'], errors: number): number[] => [
    ...coefficient.map((value, knot) =>
      Math.min(MOST_GAIN, Math.max(1 / MOST_GAIN, Math.exp(value + (errors && errors * error[knot])))),
    ),
    1,
  ];
  const bands = curves.map(({ rows, tone }) => ({
    mark: 'band' as const,
    tone,
    x,
    low: gains(rows, -1.96),
    high: gains(rows, 1.96),
  }));
  const ends = bands.flatMap(({ low, high }) => [...low, ...high]).filter(Number.isFinite);
  const round = (factor: number): number => [2, 5, 10, 20, 50].find((end) => end >= factor) ?? MOST_GAIN;
  return {
    kind: 'plot',
    x: { label: 'Time since the spike (ms)', domain: [0, x[x.length - 1]] },
    y: { label, log: true, domain: [1 / round(1 / Math.min(...ends)), round(Math.max(...ends))] },
    layers: [
      { mark: 'rule', tone: 'muted', axis: 'y', at: 1 },
      ...bands,
      ...curves.map(({ rows, ...style }): Layer => ({ mark: 'line', ...style, x, y: gains(rows, 0) })),
    ],
  };
}
