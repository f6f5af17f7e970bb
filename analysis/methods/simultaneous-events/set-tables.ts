/** The tables of the sets that were fitted in full. */
import { bisectRight, maxIndex, mean } from 'd3-array';
import { TableBuilder } from '../../contract/table.ts';
import { secondsOf } from '../../data/times.ts';
import { uniformityP } from '../../numerics/kolmogorov.ts';
import { QUANTILES } from '../../point-process/rescaled.ts';
import { TABLES } from './declaration.ts';
import type { EventTables } from './declaration.ts';
import type { SetFit } from './fit-set.ts';
import type { FittedSlice } from './fit-slice.ts';
import { SIDE } from './measures.ts';
import { patternName } from './patterns.ts';

type Name = Exclude<keyof EventTables, 'edges'>;
type Builders = { [Key in Name]: TableBuilder<(typeof TABLES)[Key]> };

/** Over a trial. Longer trials are averaged in blocks of bins. */
const MOST_POINTS = 3000;

export const nameOf = ({ units }: FittedSlice, fit: SetFit): string =>
  fit.units.map((unit) => units[unit].name).join('+');

/** Each block's time, and a function that averages values over it. */
function* blocksOf({
  slice,
  setting: { bins },
}: FittedSlice): Iterable<[number, (values?: Float64Array) => number]> {
  const [length, step] = [bins.firsts[1], Math.ceil(bins.firsts[1] / MOST_POINTS)];
  for (let bin = 0; bin + step <= length; bin += step)
    yield [
      Number((Number(slice.window?.[0]) + (bin + step / 2) * bins.width).toFixed(9)),
      (values) => mean(values?.subarray(bin, bin + step) ?? []) ?? NaN,
    ];
}

function addPattern(tables: Builders, one: FittedSlice, fit: SetFit, place: number): void {
  const { bins, stimulus, parameters } = one.setting;
  const key = {
    set: nameOf(one, fit),
    group: one.slice.group,
    pattern: patternName(place + 1, fit.units.length),
  };
  const [test, course, onTraining, onTest] = [
    fit.tests[place],
    fit.courses.at(place),
    fit.training[place],
    fit.test[place],
  ];
  const top = course ? maxIndex(course.modulation) : NaN;
  const [since, { period }] = [Number(one.slice.window?.[0]) + (top + 0.5) * bins.width, parameters];
  const [trainingP, testP] = [onTraining, onTest].map((own) => own && uniformityP(own.distance, own.spikes));
  tables.patterns.addSome({
    ...key,
    count: fit.counts[place],
    ...(test && { ...test, effect: test.level }),
    ...(fit.missesResponse && { p: null, variesP: null }),
    modulation: course?.modulation[top] ?? null,
    peak: period === null ? since : since - period * Math.floor(since / period),
    trainingP,
    testP,
    trainingCount: onTraining && onTraining.spikes,
    testCount: onTest && onTest.spikes,
    crossCorrelation: onTest && onTest.crossCorrelation,
  });
  for (const [trials, own] of [
    ['training', onTraining],
    ['test', onTest],
  ] as const) {
    for (const [at, observed] of own?.quantiles.entries() ?? [])
      tables.quantiles.add({ ...key, trials, expected: QUANTILES[at], observed });
    for (const [at, correlation] of own?.correlations.entries() ?? [])
      tables.serial.add({ ...key, trials, lag: at + 1, correlation });
  }
  if (course) {
    for (const [time, average] of blocksOf(one)) {
      const [modulation, effect, error, rho, centred] = [
        course.modulation,
        course.effect,
        course.error,
        course.rho,
        course.centred,
      ].map(average);
      tables.course.add({
        ...key,
        time,
        stimulus: stimulus && stimulus.scale * average(stimulus.values),
        rate: average(course.chance) / bins.width,
        modulation,
        effect,
        error,
        rho,
        centred,
      });
    }
  }
  if (!test) return;
  const [{ edges, means, covariances }, size] = [fit.tracked, fit.counts.length];
  for (const [step, end] of edges.slice(1).entries()) {
    const row = (edges[step] + end) / 2;
    const window = bisectRight(bins.firsts, row) - 1;
    const time = bins.segments[window].start + (row - bins.firsts[window]) * bins.width;
    tables.tracking.add({
      ...key,
      time,
      effect: test.level + means[step * size + place],
      error: Math.sqrt(covariances[step * size * size + place * (size + 1)]),
    });
  }
}

function addSet(tables: Builders, one: FittedSlice, fit: SetFit): void {
  const key = { set: nameOf(one, fit), group: one.slice.group };
  const [names, { width }] = [fit.units.map((unit) => one.units[unit].name), one.setting.bins];
  for (const place of fit.counts.keys()) addPattern(tables, one, fit, place);
  for (const [place, unit] of names.entries()) {
    tables.members.add({
      ...key,
      unit,
      history: fit.orders[place + 1],
      stimulus: fit.orders[0] || null,
      converged: fit.converged,
    });
    for (const [other, target] of names.entries())
      for (const [lag, gamma] of fit.kernels[place][other].entries())
        tables.kernels.add({ ...key, source: unit, target, lag: secondsOf(lag + 1, width), gamma });
  }
  for (const [at, observed] of fit.lagged.observed.entries())
    tables.lagged.add({
      ...key,
      lag: secondsOf(at - SIDE, width),
      observed,
      simulated: fit.lagged.simulated[at],
    });
  for (const { orders, aic } of fit.tried) tables.orders.add({ ...key, orders: orders.join(' '), aic });
}

function addDecoding(tables: Builders, one: FittedSlice): void {
  const {
    slice: { group },
    setting: { stimulus },
    decoding,
  } = one;
  if (!decoding || !stimulus) return;
  for (const [time, average] of blocksOf(one)) {
    const [given, joint, independent, smoothed] = [
      stimulus.values,
      decoding.joint,
      decoding.independent,
      decoding.smoothed,
    ].map((values) => stimulus.scale * average(values));
    tables.decoded.add({ group, time, stimulus: given, joint, independent, smoothed });
  }
  const names = [null, ...one.fits.filter(({ sources }) => sources).map((fit) => nameOf(one, fit))];
  for (const [place, { joint, independent }] of decoding.errors.entries())
    tables.decoding.add({
      group,
      without: names[place],
      joint: joint * stimulus.scale ** 2,
      independent: independent * stimulus.scale ** 2,
    });
}

export function tabulateSets(fitted: readonly FittedSlice[]): Pick<EventTables, Name> {
  const specs = Object.entries(TABLES).filter(([name]) => name !== 'edges');
  const tables = Object.fromEntries(specs.map(([name, spec]) => [name, new TableBuilder(spec)])) as Builders;
  for (const one of fitted) {
    for (const fit of one.fits) addSet(tables, one, fit);
    addDecoding(tables, one);
  }
  return Object.fromEntries(
    Object.entries(tables).map(([name, builder]) => [name, builder.finish()]),
  ) as Pick<EventTables, Name>;
}
