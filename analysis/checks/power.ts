/** The share of planted edges that were found, by strength and length of the data. */
import { sum } from 'd3-array';
import type { Chart, Layer } from '../charts/chart.ts';
import type { Tables } from '../contract/analysis.ts';
import { rowsOf, TableBuilder } from '../contract/table.ts';
import type { TableSpec } from '../contract/table.ts';
import { percent, rounded } from '../wording.ts';

export const TABLES = {
  power: {
    strength: { type: 'number', help: 'Of the planted edges' },
    share: { type: 'number', help: 'Of the selected trials or time, from the start' },
    seconds: { type: 'number', help: 'That much data (s)' },
    planted: { type: 'number', help: 'Edges, over all repeats and groups' },
    found: { type: 'number', help: 'Reported, and not with the wrong sign or direction' },
    power: { type: 'number', help: 'Their share' },
    low: { type: 'number', help: 'Lower end of its 95% interval (Wilson)' },
    high: { type: 'number', help: 'Upper end of its 95% interval' },
    others: { type: 'number', help: 'Reported edges a run that were not planted' },
  },
  plantings: {
    source: { type: 'text', help: 'Unit name' },
    target: { type: 'text', help: 'Unit name' },
    strength: { type: 'number', help: 'Of the planted edge' },
    share: { type: 'number', help: 'Of the selected trials or time' },
    found: { type: 'number', help: 'The share of the groups in which it was reported' },
  },
  units: {
    unit: { type: 'text', help: 'One that the analysis tests' },
    planted: {
      type: 'number',
      help: 'Planted edges of which it was an end. Pairs are drawn at random, so it may be none',
    },
    power: { type: 'number', help: 'The share of those that were found' },
  },
} as const satisfies Record<string, TableSpec>;

export type PowerTables = Tables<typeof TABLES>;

export interface Trial {
  strength: number;
  share: number;
  seconds: number;
  /** For each planted pair, whether it was found in each group that tests it in the data. */
  pairs: { source: string; target: string; found: boolean[] }[];
  others: number;
}

/** What follows a strength of each sign. */
export type StrengthUnits = Record<'positive' | 'negative', string>;

const ENOUGH = 0.8;
const Z = 1.96;

export function wilsonInterval(count: number, total: number): [low: number, high: number] {
  const half = Z * Math.sqrt((count * (total - count)) / total + Z ** 2 / 4);
  return [
    Math.max(0, (count + Z ** 2 / 2 - half) / (total + Z ** 2)),
    Math.min(1, (count + Z ** 2 / 2 + half) / (total + Z ** 2)),
  ];
}

export function powerTables(trials: readonly Trial[], names: Iterable<string | null>): PowerTables {
  const [power, plantings] = [new TableBuilder(TABLES.power), new TableBuilder(TABLES.plantings)];
  const inOrder = trials.toSorted((a, b) => b.share - a.share || a.strength - b.strength);
  for (const own of Map.groupBy(inOrder, ({ strength, share }) => `${strength} ${share}`).values()) {
    const [{ strength, share, seconds }, pairs] = [own[0], own.flatMap((trial) => trial.pairs)];
    const all = pairs.flatMap(({ found }) => found);
    const [planted, found] = [all.length, all.filter(Boolean).length];
    const [low, high] = wilsonInterval(found, planted);
    power.add({
      strength,
      share,
      seconds,
      planted,
      found,
      power: found / planted,
      low,
      high,
      others: sum(own, ({ others }) => others) / own.length,
    });
    for (const pair of pairs)
      plantings.add({
        ...pair,
        strength,
        share,
        found: pair.found.filter(Boolean).length / pair.found.length,
      });
  }
  const units = new TableBuilder(TABLES.units);
  for (const unit of names) {
    const own = trials.flatMap(({ pairs }) =>
      pairs.flatMap(({ source, target, found }) => (source === unit || target === unit ? found : [])),
    );
    units.add({ unit, planted: own.length, power: own.filter(Boolean).length / own.length });
  }
  return { power: power.finish(), plantings: plantings.finish(), units: units.finish() };
}

export function summarisePower(
  title: string,
  { power }: PowerTables,
  units: StrengthUnits,
  atLag: string,
): string {
  const rows = rowsOf(power).filter(({ share }) => share === power.share[0]);
  if (rows.length === 0) return 'No run with planted edges was finished.';
  const data = power.share[0] === 1 ? 'these data' : `${percent(power.share[0])} of these data`;
  const sentences = [1, -1].flatMap((sign) => {
    const own = rows
      .filter(({ strength }) => sign * Number(strength) > 0)
      .sort((a, b) => sign * (Number(a.strength) - Number(b.strength)));
    const unit = `${sign > 0 ? units.positive : units.negative}${atLag}`;
    // The weakest from which on all are found often enough.
    const first = own.findLastIndex((row) => Number(row.power) < ENOUGH) + 1;
    const said = (row: (typeof rows)[number]): string =>
      `${row.found} of ${row.planted} planted edges of ${rounded(Number(row.strength))}`;
    if (own.length === 0) return [];
    if (first === own.length)
      return `only ${said(own[first - 1])} ${unit}, the strongest tried, so an empty graph would say little`;
    return `${said(own[first])} ${unit}${first > 0 ? `, but only ${said(own[first - 1]).replace(' planted edges', '')}` : ', the weakest tried'}`;
  });
  return `In ${data}, ${title} finds ${sentences.join('. It finds ')}.`;
}

export function powerCharts({ power }: PowerTables, units: StrengthUnits): Chart[] {
  const rows = [...power.power.keys()];
  if (rows.length === 0) return [];
  const curves = (
    by: Float64Array,
    along: Float64Array,
    label: (row: number) => string,
    dodge: number,
  ): Layer[] =>
    [...Map.groupBy(rows, (row) => by[row]).values()].flatMap((own, tone, all): Layer[] => {
      const inOrder = own.toSorted((a, b) => along[a] - along[b]);
      const pick = (column: Float64Array): number[] => inOrder.map((row) => column[row]);
      // Set a little apart, so that whiskers do not hide each other.
      const curve = (part: number[]): { tone: number; x: number[]; y: number[] } => ({
        tone,
        x: part.map((row) => along[row] * (1 + dodge * (tone - (all.length - 1) / 2))),
        y: part.map((row) => power.power[row]),
      });
      // No line crosses zero: the two signs are different couplings.
      const sides = [...Map.groupBy(inOrder, (row) => along[row] > 0).values()];
      return [
        ...sides.map((side): Layer => ({ mark: 'line', ...curve(side) })),
        {
          mark: 'points',
          ...curve(inOrder),
          low: pick(power.low),
          high: pick(power.high),
          label: label(own[0]),
        },
      ];
    });
  const shared = {
    kind: 'plot',
    scope: 'result',
    y: { label: 'Share of planted edges found', domain: [0, 1] as [number, number] },
    caption: 'Whiskers are 95% intervals.',
  } as const;
  const unit =
    power.strength.some((value) => value < 0) && units.negative !== units.positive
      ? `${units.positive}; under 0, the share lost`
      : units.positive;
  const enough: Layer = { mark: 'rule', axis: 'y', at: ENOUGH, tone: 'muted' };
  return [
    {
      ...shared,
      id: 'strength',
      title: 'Power against strength',
      x: { label: `Strength (${unit})`, log: power.strength.every((value) => value > 0) },
      layers: [
        enough,
        ...curves(power.share, power.strength, (row) => `${rounded(power.seconds[row])} s`, 0.04),
      ],
    },
    {
      ...shared,
      id: 'length',
      title: 'Power against length of the recording',
      x: { label: 'Data (s)', fromZero: true },
      layers: [
        enough,
        ...curves(power.strength, power.seconds, (row) => rounded(power.strength[row]), 0.012),
      ],
    },
  ];
}
