import { cross, max, min, range, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { orderWarning } from '../../data/slice.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError } from '../../errors.ts';
import { eachGroup, linkedSentence, networkWarnings } from '../../independence/report.ts';
import { submatrix } from '../../numerics/gram.ts';
import { checkRows } from '../../pairs/edges.ts';
import { collinearWarning } from '../../selection/cautions.ts';
import { activeUnits } from '../../series/folds.ts';
import { seriesMembers, tooFewSeries } from '../../series/parameters.ts';
import { prepareSeries } from '../../series/prepare.ts';
import { counted, duration, memberNoun, pairPhrase } from '../../wording.ts';
import { cautions } from './cautions.ts';
import { previewCharts } from './charts.ts';
import { coverageOf } from './coverage.ts';
import { FEWEST_DRIFT_BINS } from './declaration.ts';
import type { OnlineTables, Parameters } from './declaration.ts';
import { hasFarBins } from './gain.ts';
import { followedInputs, judgePairs, pairsOf, typicalSize } from './pairs.ts';
import { designOf } from './rows.ts';
import { surveyTarget } from './survey.ts';
import { tabulate } from './tabulate.ts';
import type { Fitted } from './tabulate.ts';
import { trackTarget } from './track.ts';
import { tuneModels } from './tuning.ts';

type Stage = (label: string, until: number) => void;

const ROWS_A_COEFFICIENT = 5;
const MOST_BYTES = 2 ** 30;
const MOST_PREVIEWS = 12;

/** Whether the drift step is as short as it can be, so that a shorter trial should have a gain of its own. */
export function allowsGains({ source, baseline, driftStep, bin }: Parameters): boolean {
  return (
    source === 'spikes' &&
    baseline.includes('drift') &&
    Number(driftStep) / Number(bin) < FEWEST_DRIFT_BINS + 0.5
  );
}

async function survey(slice: Slice, parameters: Parameters, context: RunContext): Promise<Fitted | null> {
  const { lags, step } = parameters;
  const prepared = await prepareSeries(slice, parameters, { lags, countLags: null, roots: false }, context);
  if (!prepared) return null;
  const { group, members, moments } = prepared;
  const names = members.map(({ name }) => name);
  warnAll(context, [
    collinearWarning(submatrix(moments.gram, moments.size, range(names.length)), names, moments.degrees),
  ]);
  const { bins } = prepared.series.stretches[0];
  const hasGains =
    slice.window !== null && allowsGains(parameters) && bins < FEWEST_DRIFT_BINS && hasFarBins(bins, lags);
  const design = designOf(prepared, { lags, step: Number(step), hasGains });
  const coverage = coverageOf(design);
  if (coverage.rows < ROWS_A_COEFFICIENT * members.length * lags)
    throw new DataError(
      `Too little data: ${group ?? slice.session} has ${counted(coverage.rows, 'bin')} for the ${members.length * lags} coefficients of each target. Choose fewer series or lags, or narrower bins.`,
      'bin',
    );
  const findings = await context.map(surveyTarget, design, range(members.length));
  return { group, members, design, coverage, pairs: pairsOf(findings, lags), tuned: [], followed: new Map() };
}

/** @param onGrowth Called now and then, as targets finish. */
async function follow(
  fitted: Fitted,
  parameters: Parameters,
  context: RunContext,
  stage: Stage,
  onGrowth: () => void,
): Promise<void> {
  const { design, pairs, members, followed } = fitted;
  const inputs = followedInputs(pairs, members.length, parameters);
  const widest = max(inputs, ({ columns }) => columns.length) ?? 0;
  if (8 * 7 * widest ** 2 * parameters.particles > MOST_BYTES)
    throw new DataError(
      `${counted(parameters.particles, 'particle')} for a target with ${widest} inputs are too many to hold. Choose fewer particles, series or lags.`,
      'particles',
    );
  if (parameters.tune !== null) stage('Tuning the penalties', 0.5);
  fitted.tuned = await tuneModels(design, inputs, typicalSize(pairs), parameters, context);
  const chosen = fitted.tuned.filter((own) => own.chosen);
  // The method comes before its baselines, so that it is drawn first and its random streams don't depend on them.
  const items = cross(chosen, inputs, ({ method, model }, own) => ({ ...own, method, model }));
  let done = 0;
  stage('Following the coefficients', 1);
  await context.map(trackTarget, design, items, (track, { target, columns, method }) => {
    followed.set(target, { columns, tracks: { ...followed.get(target)?.tracks, [method]: track } });
    if (method === 'driftingLasso' && done++ % Math.ceil(inputs.length / MOST_PREVIEWS) === 0) onGrowth();
  });
  // Sums over targets must not depend on the order in which the threads finished.
  fitted.followed = new Map([...followed].sort(([a], [b]) => a - b));
}

function summarise({ edges }: OnlineTables, { fdr, bin, source }: Parameters): string {
  const linked = linkedSentence(edges, { fdr, correct: true }).replace('found,', 'found at some time,');
  const [drawn, changing] = [edges.significant, edges.changes].map((flags) => flags.filter(Boolean).length);
  if (drawn === 0)
    return `${linked} Links much faster than ${duration(Number(bin))} show only in narrower bins.`;
  const varying = edges.withRate.filter(Boolean).length;
  const others =
    varying > 0
      ? ` ${varying}${changing > 0 ? ' more' : ''} ${varying > 1 ? 'vary' : 'varies'}, but not clearly beyond what the target’s rate would explain.`
      : '';
  if (changing === 0) return `${linked}${others || ' No link changes by more than chance.'}`;
  const clearest = edges.changeP.indexOf(Number(min(edges.changeP)));
  const where = edges.group[clearest] === null ? '' : ` (${edges.group[clearest]})`;
  const time = Number(
    edges.changeTime[clearest].toFixed(edges.changeTime[clearest] < 100 ? 2 : 0),
  ).toLocaleString('en-US');
  return `${linked} ${changing} of them ${changing > 1 ? 'change, most clearly' : 'changes:'} ${pairPhrase(edges.source[clearest], edges.target[clearest], memberNoun({ source }))}${where} at about ${time} s.${others}`;
}

export async function runOnlineDependency(
  given: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: OnlineTables }> {
  const slices = parameters.source === 'spikes' ? activeUnits(given, parameters, context.exclude) : given;
  const membersOf = (slice: Slice): Fitted['members'] => seriesMembers(slice, parameters);
  checkRows(
    sum(slices, (slice) => membersOf(slice).length ** 2),
    'Choose fewer series or conditions.',
  );
  const tested = parameters.follow === 'all' ? 0.05 : 0.3;
  const within = (from: number, to: number): RunContext => ({
    ...context,
    stage: (label, until) => context.stage(label, from + until * (to - from)),
  });
  const groups = await eachGroup(slices, membersOf, within(0, tested), (slice, stage) => {
    stage('Testing the pairs', 1);
    return survey(slice, parameters, context);
  });
  if (groups.length === 0) throw new DataError(tooFewSeries(parameters), 'minRate');
  const pairs = groups.map((own) => own.pairs);
  judgePairs(pairs, parameters.fdr);
  checkRows(
    sum(groups, (own) => own.pairs.filter(({ isShown }) => isShown).length * own.design.grid.cells) *
      parameters.lags,
    'Choose fewer series, or a lower false discovery rate.',
  );
  await eachGroup(
    groups,
    ({ members }) => members,
    within(tested, 1),
    (fitted, stage) =>
      follow(fitted, parameters, context, stage, () =>
        context.preview({
          charts: previewCharts(tabulate([fitted]), parameters, given, fitted.group),
        }),
      ),
  );
  const tables = tabulate(groups);
  // An untested pair is not one with too little data, and has a caution of its own.
  const scored = { ...tables.edges, score: tables.edges.score.map((score) => score || 0) };
  warnAll(context, [
    orderWarning(slices),
    ...cautions(groups, parameters),
    ...networkWarnings(scored, groups),
  ]);
  return { summary: summarise(tables, parameters), tables };
}
