import { least, max, mean, range, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { evenRuns } from '../../data/strata.ts';
import { DataError, UsageError } from '../../errors.ts';
import { networkWarnings } from '../../independence/report.ts';
import { beforeChance, chanceLevels, largestLink } from '../../selection/chance.ts';
import { halves, selectedSentence, STOPPED_EARLY, summed } from '../../selection/stability.ts';
import { activeUnits, prepareFolds } from '../../series/folds.ts';
import type { Folded } from '../../series/folds.ts';
import { frequenciesOf } from '../../spectral/plan.ts';
import { tooFewSeries } from '../../series/parameters.ts';
import { counted, duration, memberNoun } from '../../wording.ts';
import type { Parameters, SpectralTables } from './declaration.ts';
import { bandFolds, chooseSmoothing, periodogram } from './periodogram.ts';
import type { Periodogram } from './periodogram.ts';
import { solve } from './solve.ts';
import type { Penalty } from './solve.ts';
import { tabulate } from './tabulate.ts';
import { edgeWeights, refit, spectraIn, traceGrid, walkPath } from './tuning.ts';
import type { Path, Problem } from './tuning.ts';

/** Numbers in all folds' periodograms, which take 500 MB. */
const MOST_HELD = 60_000_000;
const SHARINGS = [0.5, 0, 0.9];

/** Places among the frequencies, in equal bands, without those that a mains line leaks into. */
function cutBands(
  frequencies: number[],
  { minFrequency, bands, mains, source, length }: Parameters,
): number[][] {
  const lines = source === 'signal' ? mains.map(Number) : [];
  if (!lines.every((line) => line > 0))
    throw new UsageError('Mains lines must be frequencies in Hz, such as 50.', 'mains');
  const isClear = (frequency: number): boolean =>
    lines.every(
      (line) => Math.abs(frequency - line * Math.max(1, Math.round(frequency / line))) * Number(length) > 1.9,
    );
  const places = range(frequencies.length).filter((place) => frequencies[place] >= minFrequency);
  const count = Math.min(bands, places.length);
  const cut = evenRuns(places, count);
  const clear = cut
    .map((band) => band.filter((place) => isClear(frequencies[place])))
    .filter((band) => band.length > 0);
  if (clear.length === 0)
    throw new DataError(
      'No frequency is left in that range, apart from mains lines. Widen it.',
      'minFrequency',
    );
  return clear;
}

async function estimateSpectra(
  groups: readonly Folded[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ problem: Problem; centres: number[]; width: number }> {
  const [size, bin] = [groups[0].members.length, Number(parameters.bin)];
  const samples = Math.floor(Number(parameters.length) / bin + 1e-6);
  const frequencies = frequenciesOf(samples * bin, parameters.maxFrequency, bin);
  const whole = cutBands(frequencies, parameters);
  if (2 * size * size * frequencies.length * sum(groups, ({ folds }) => folds.length) > MOST_HELD)
    throw new DataError(
      `${size} series at ${counted(frequencies.length, 'frequency', 'frequencies')} are too many to hold. Choose shorter windows, a lower frequency or fewer series.`,
      'length',
    );
  const folds: Periodogram[][] = [];
  for (const group of groups) {
    const own = await context.map(periodogram, { samples, count: frequencies.length }, group.folds);
    if (own.some(({ windows }) => windows === 0))
      throw new DataError(
        `Part of ${group.group ?? 'the selected time'} holds no window of ${duration(samples * bin)}, and tuning needs one in each tenth. Choose shorter windows or more time.`,
        'length',
      );
    // A mean over trials takes one trial's worth from each condition.
    const { stretches, baseline } = group.series;
    const left =
      baseline.shapes.length > 0
        ? 1 - new Set(stretches.map(({ stratum }) => stratum)).size / stretches.length
        : 1;
    folds.push(own.map(({ sums, windows }) => ({ sums, windows: left * windows })));
  }
  const totals = folds.map((own) => ({
    sums: summed(own.map(({ sums }) => sums)),
    windows: sum(own, ({ windows }) => windows),
  }));
  const width = parameters.smoothing ?? chooseSmoothing(totals, size, whole);
  const bands = whole.map((band) => band.slice(Math.max(0, (band.length - width) >> 1)).slice(0, width));
  return {
    problem: { size, parameters, folds: folds.map((own) => bandFolds(own, size, bands)) },
    centres: bands.map((band) => Number(mean(band, (place) => frequencies[place]))),
    width,
  };
}

/** The price of hidden sources first, and then the sharing between groups. */
async function tune(
  problem: Problem,
  { hidden, trace, sharing }: Parameters,
  context: RunContext,
): Promise<Path[]> {
  const sharings =
    problem.folds.length === 1 ? [0] : sharing === null ? SHARINGS : [...new Set([sharing, 0])];
  const traces = !hidden ? [Infinity] : [...(trace === null ? traceGrid(problem) : [trace]), Infinity];
  context.stage('Tuning the penalties', sharings.length > 1 ? 0.5 : 0.7);
  const paths = await context.map(
    walkPath,
    problem,
    traces.map((own) => ({ trace: own, sharing: sharings[0] })),
  );
  const { best } = bestOf(paths, { trace, sharing: null, hidden });
  context.stage('Tuning the sharing between groups', 0.7);
  return [
    ...paths,
    ...(await context.map(
      walkPath,
      problem,
      sharings.slice(1).map((own) => ({ trace: best.trace, sharing: own })),
    )),
  ];
}

/** Among those that have the penalties that were given; the others are for comparison. */
function bestOf(
  paths: readonly Path[],
  { trace, sharing, hidden }: Pick<Parameters, 'trace' | 'sharing' | 'hidden'>,
): Path {
  const allowed = paths.filter(
    ({ best }) =>
      (!hidden || best.trace === (trace ?? best.trace)) && best.sharing === (sharing ?? best.sharing),
  );
  // Of two that differ only by the solver's tolerance, the one without hidden sources.
  return least(allowed, ({ best }) => best.criterion - Number(best.trace === Infinity)) ?? paths[0];
}

async function largestByChance(
  surrogates: Slice[],
  penalty: Penalty,
  parameters: Parameters,
  context: RunContext,
): Promise<number> {
  const groups = await prepareFolds(surrogates, parameters, { lags: 0, roots: false }, context);
  if (groups.length === 0) return 0;
  const { problem } = await estimateSpectra(groups, parameters, context);
  const { size } = problem;
  const { sparse } = solve(spectraIn(problem), size, penalty, { tolerance: 2e-3 });
  return largestLink(edgeWeights(sparse, groups.length, size), (at) => (at % size ** 2) % (size + 1) === 0);
}

export async function runSpectralGraph(
  given: Slice[],
  parameters: Parameters,
  outer: RunContext,
): Promise<{ summary: string; tables: SpectralTables }> {
  const context = beforeChance(outer, parameters);
  const slices = parameters.source === 'spikes' ? activeUnits(given, parameters, context.exclude) : given;
  context.stage('Estimating the spectra', 0.1);
  const groups = await prepareFolds(slices, parameters, { lags: 0, roots: false }, context);
  if (groups.length === 0) throw new DataError(tooFewSeries(parameters), 'minRate');
  const { problem, centres, width } = await estimateSpectra(groups, parameters, context);
  const paths = await tune(problem, parameters, context);
  const { best } = bestOf(paths, parameters);
  const spectra = spectraIn(problem);
  context.stage('Refitting halves', 1);
  const fit = solve(spectra, problem.size, best, { start: best.state, tolerance: 2e-4 });
  const chosen = { sparsity: best.sparsity, sharing: best.sharing, trace: best.trace };
  const refits = await context.map(
    refit,
    { ...problem, chosen, start: fit.state },
    halves(problem.folds[0].length, parameters.resamples, context.random),
  );
  const tablesAt = (chance: number): SpectralTables =>
    tabulate({ groups, centres, spectra, paths, best, fit, refits, chance }, parameters);
  const smoothed = { ...parameters, smoothing: width };
  const [chance] = await chanceLevels(
    [{ slices, largestIn: (surrogates, quiet) => largestByChance(surrogates, chosen, smoothed, quiet) }],
    tablesAt(NaN).edges,
    parameters,
    outer,
  );
  const tables = tablesAt(chance);
  const [rank, fewest] = [Number(max(fit.ranks)), Math.min(...spectra.map(({ samples }) => samples))];
  warnAll(context, [
    !fit.converged && STOPPED_EARLY,
    fewest < 2 * problem.size &&
      `Each estimate rests on ${counted(Math.round(fewest), 'sample')}, under two for each series, so only strong edges can be found. Choose more time, fewer frequencies or fewer series.`,
    problem.size > 3 &&
      tables.edges.weight.every(Boolean) &&
      'The best fit links every pair, so only the threshold tells edges apart, and the count of hidden sources is not to be relied on.',
    rank > 0 &&
      rank > problem.size / 4 &&
      `Up to ${counted(rank, 'hidden source was', 'hidden sources were')} fitted to ${counted(problem.size, memberNoun(parameters))}. Sources and edges can only be told apart if the sources are few and widespread, so compare with the fit without them.`,
    ...networkWarnings(tables.edges, groups),
  ]);
  const without = tables.edges.sparse.filter((weight) => weight > 0).length;
  const sources = !parameters.hidden
    ? ''
    : rank === 0
      ? ' No hidden source is needed.'
      : ` That allows for up to ${counted(rank, 'hidden source')}; without ${rank > 1 ? 'them' : 'it'} the fit has ${counted(without, 'edge')}, before any check against chance.`;
  return { summary: selectedSentence(tables.edges, 'pair') + sources, tables };
}
