import { range } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { binOf } from '../../data/times.ts';
import { eachGroup, networkWarnings } from '../../independence/report.ts';
import { beforeChance, chanceLevels, largestLink } from '../../selection/chance.ts';
import type { Family } from '../../selection/chance.ts';
import { halves, selectedSentence, STOPPED_EARLY } from '../../selection/stability.ts';
import { activeUnits, prepareFolds } from '../../series/folds.ts';
import { standardFolds } from '../../series/moments.ts';
import { seriesMembers, tooFewSeries } from '../../series/parameters.ts';
import { usualStretch } from '../../spectral/plan.ts';
import { counted, duration, memberNoun, percent, warnAbout } from '../../wording.ts';
import { covariancesOf, pooled } from './covariances.ts';
import type { LatentTables, Parameters } from './declaration.ts';
import { tabulate } from './tabulate.ts';
import type { Fitted } from './tabulate.ts';
import { bestOf, crossValidate, fitterFor, forecast, refit } from './tuning.ts';
import type { Model, Tuned } from './tuning.ts';

const CARRIES = [0, 0.3, 0.6];
const PRICES = [0.5, 1, 2];
const HORIZON = 10;
/** A fifth of the paper's shorter simulation. */
const FEW_SAMPLES = 10_000;

async function largestByChance(
  surrogates: Slice[],
  tuned: Tuned,
  lags: number,
  parameters: Parameters,
  context: RunContext,
): Promise<number> {
  const [prepared] = await prepareFolds(surrogates, parameters, { lags, roots: true }, context);
  if (!prepared) return 0;
  const series = prepared.members.length;
  const [sums] = await standardFolds([prepared.folds], lags, context);
  const { recursion } = fitterFor(
    pooled(sums.map((fold) => covariancesOf(fold, series))),
    tuned,
  )(tuned.level);
  const width = recursion.length / series;
  return largestLink(
    recursion,
    (cell) => cell % width >= series || cell % width === Math.floor(cell / width),
  );
}

async function fitSlice(
  slice: Slice,
  parameters: Parameters,
  context: RunContext,
  stage: RunContext['stage'],
): Promise<(Fitted & Family) | null> {
  const { delay, longestDelay, carry, form, compare, resamples } = parameters;
  // Half of each trial is left for samples.
  const room = Math.floor(binOf(usualStretch([slice]), Number(parameters.bin)) / 2);
  const longest = delay ?? Math.max(1, Math.min(longestDelay, Math.floor(room / 2) - 1));
  const lags = Math.max(2 * longest + 2, Math.min(room, 2 * longest + 1 + HORIZON));
  stage('Summing lagged products', 0.2);
  const [prepared] = await prepareFolds([slice], parameters, { lags, roots: true }, context);
  if (!prepared) return null;
  if (delay === null && longest < longestDelay)
    context.warn(`The trials are too short for delays over ${counted(longest, 'bin')}, so none was tried.`);
  const { members, group } = prepared;
  const [sums] = await standardFolds([prepared.folds], lags, context);
  const folds = sums.map((fold) => covariancesOf(fold, members.length));
  const delays = delay === null ? range(1, longest + 1) : [delay];
  const models: Model[] = [
    ...delays.flatMap((own) =>
      (carry === null ? CARRIES : [carry]).map((share) => ({ kind: form, delay: own, carry: share })),
    ),
    ...(compare ? [0, ...delays].map((own) => ({ kind: 'granger' as const, delay: own, carry: 0 })) : []),
    ...(compare ? PRICES.map((price) => ({ kind: 'low-rank' as const, delay: 0, carry: price })) : []),
  ];
  stage('Cross-validating', 0.85);
  const tried = await context.map(crossValidate, { folds, longest }, models.toReversed());
  const chosen = [form, 'granger', 'low-rank'].flatMap(
    (kind): Tuned | [] => bestOf(tried.filter((one) => one.kind === kind)) ?? [],
  );
  stage('Refitting halves', 0.93);
  const refits = await context.map(
    refit,
    { folds, tuned: chosen[0] },
    halves(folds.length, resamples, context.random),
  );
  stage('Forecasting', 1);
  const horizon = Math.min(HORIZON, lags - 2 * chosen[0].delay - 1);
  const forecasts = await context.map(forecast, { folds, horizon }, chosen);
  const whole = pooled(folds);
  return {
    group,
    members,
    whole,
    tried,
    tuned: chosen[0],
    solutions: chosen.map((one) => fitterFor(whole, one)(one.level)),
    refits,
    forecasts,
    slices: [slice],
    largestIn: (surrogates, quiet) => largestByChance(surrogates, chosen[0], lags, parameters, quiet),
  };
}

export async function runLatentLags(
  given: Slice[],
  parameters: Parameters,
  outer: RunContext,
): Promise<{ summary: string; tables: LatentTables }> {
  const context = beforeChance(outer, parameters);
  const slices = parameters.source === 'spikes' ? activeUnits(given, parameters, context.exclude) : given;
  const fitted = await eachGroup(
    slices,
    (slice) => seriesMembers(slice, parameters),
    context,
    (slice, stage) => fitSlice(slice, parameters, context, stage),
  );
  const chances = await chanceLevels(fitted, tabulate(fitted, parameters).edges, parameters, outer);
  const tables = tabulate(fitted, parameters, chances);
  const { edges, fits, forecasts } = tables;
  const fewest = Math.min(...fits.samples);
  const isBeaten = fitted.some(({ tried, tuned }) =>
    tried.some(({ kind, error }) => kind === 'granger' && 1 - error > 1.1 * (1 - tuned.error) + 1e-4),
  );
  warnAll(context, [
    fewest < FEW_SAMPLES &&
      `The covariances rest on ${counted(fewest, 'bin')}, and the paper’s simulations on 50,000 or more. Expect to find only very strong edges.`,
    fitted.some(({ solutions }) => !solutions[0].converged) && STOPPED_EARLY,
    warnAbout(
      fitted.flatMap(({ solutions, members }) => solutions[0].floored?.map((at) => members[at].name) ?? []),
      (list) =>
        `The model needs activity that carries over from bin to bin, and finds none in ${list}, so weights into there mean little. Use the lasso on the covariances, or wider bins.`,
      memberNoun(parameters),
    ),
    parameters.form === 'published' &&
      'In simulations Algorithm 1 finds far fewer true edges than the lasso on the covariances. Use it to compare with the paper.',
    fits.radius.some((radius) => radius >= 1) &&
      'The fitted predictor is not stable, so it gives no forecasts.',
    isBeaten &&
      'A simpler model with no hidden states (the Granger lasso) predicts these data better. That can happen even where this one holds, but this one can’t see a link that acts for a single bin: use the analysis “PCMCI” for those.',
    ...networkWarnings(edges, fitted),
  ]);
  if (fitted.length === 0) return { summary: tooFewSeries(parameters), tables };
  const explained =
    forecasts.error.length > 0 && fitted.length === 1
      ? ` The model predicts ${percent(Number(Math.max(0, 1 - fitted[0].tuned.error).toPrecision(2)))} of the variance of data that it was not fitted to.`
      : '';
  const delay =
    fitted.length === 1
      ? ` Delays of up to ${duration(fits.delay[0] * Number(parameters.bin))} were fitted.`
      : '';
  return {
    summary:
      selectedSentence(edges, 'possible connection') +
      (edges.significant.includes(true) ? delay : '') +
      explained,
    tables,
  };
}
