import { mean } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { sharedFloat64 } from '../../data/times.ts';
import { DataError, UsageError } from '../../errors.ts';
import {
  capWarning,
  countInputs,
  eachGroup,
  judgeLinks,
  linkedSentence,
  linkRow,
  networkWarnings,
  searchTargets,
} from '../../independence/report.ts';
import type { Member } from '../../independence/report.ts';
import { maxMinReach } from '../../independence/max-min.ts';
import { pOf } from '../../independence/test.ts';
import type { Finding } from '../../independence/test.ts';
import { benjaminiYekutieli } from '../../numerics/multiple-testing.ts';
import { checkRows } from '../../pairs/edges.ts';
import { seriesMembers } from '../../series/parameters.ts';
import { collinearSeries, prepareSeries, sparseWarning } from '../../series/prepare.ts';
import type { Prepared } from '../../series/prepare.ts';
import { holdRows } from '../../series/rows.ts';
import { reasonNotToShuffle, surrogateOf } from '../../surrogates/surrogate.ts';
import type { SurrogatePlan } from '../../surrogates/surrogate.ts';
import { counted, memberNoun, rounded } from '../../wording.ts';
import { TABLES } from './declaration.ts';
import type { MmpcTables, Parameters } from './declaration.ts';
import { directedInformation, findParents, grangerTests } from './search.ts';
import type { Parents } from './search.ts';
import type { Repeated } from './stepwise.ts';

interface Searched {
  group: string | null;
  members: Member[];
  targets: (Parents & { target: number; granger?: Finding[] })[];
}

/** With fewer trials for each step, Tester 2 rejects too often. */
const TRIALS_A_STEP = 20;

function repeatedSeries(
  { series, moments }: Prepared,
  { window, session }: Slice,
  context: RunContext,
): Repeated {
  const [trials, steps] = [series.stretches.length, series.stretches[0].bins];
  const degrees =
    trials -
    (series.baseline.shapes.length > 0 ? new Set(series.stretches.map(({ stratum }) => stratum)).size : 1);
  const found = `${session} has ${window ? `${counted(trials, 'trial')} of ${counted(steps, 'bin')}` : 'no trials selected'}`;
  if (!window || degrees < steps + 5)
    throw new DataError(
      `The step-by-step tester needs more trials than bins, and ${found}. Use a pooled tester.`,
      'tester',
    );
  if (degrees + 1 < TRIALS_A_STEP * steps)
    context.warn(
      `The step-by-step tester finds links too readily with under ${TRIALS_A_STEP} trials for each bin, and ${found}. Use a pooled tester, or a shorter window.`,
    );
  const [held, values] = [holdRows(series, 0).values, sharedFloat64(moments.series * steps * trials)];
  for (const [at, value] of held.entries()) {
    const bin = Math.floor(at / moments.series);
    values[((at % moments.series) * steps + (bin % steps)) * trials + Math.floor(bin / steps)] = value;
  }
  return { values, series: moments.series, steps, trials, degrees };
}

async function searchSlice(
  slice: Slice,
  parameters: Parameters,
  context: RunContext,
  stage: RunContext['stage'],
): Promise<Searched | null> {
  const { tester, history, compare } = parameters;
  stage('Summing lagged products', 0.5);
  const wanted = {
    lags: Number(history),
    countLags: tester === 'counts' ? 1 : null,
    roots: tester !== 'counts',
  };
  const prepared = await prepareSeries(slice, parameters, wanted, context);
  if (!prepared) return null;
  warnAll(context, [tester !== 'counts' && sparseWarning(prepared), collinearSeries(prepared)]);
  const repeated = tester === 'stepwise' ? repeatedSeries(prepared, slice, context) : undefined;
  const problem = { parameters, moments: prepared.moments, repeated };
  stage('Searching each target’s parents', 1);
  const targets = await searchTargets(findParents, problem, prepared, context);
  const granger = compare ? grangerTests(problem) : null;
  return {
    group: slice.group,
    members: prepared.members,
    targets: targets.map((own) => ({ ...own, granger: granger?.(own.target) })),
  };
}

/** Eqs. 7 and 8, over all ordered pairs, with R the number of bounds at or under β. */
function tabulate(searched: readonly Searched[], parameters: Parameters): Omit<MmpcTables, 'shuffles'> {
  const [rows, units] = [new TableBuilder(TABLES.edges), new TableBuilder(TABLES.units)];
  for (const { group, members, targets } of searched) {
    const nameOf = (series: number): string => members[series].name;
    for (const { target, links, tests, byPc, granger } of targets) {
      units.addSome({ unit: nameOf(target), group, tests });
      for (const [place, link] of links.entries()) {
        const given = granger?.[link.source];
        rows.addSome({
          ...linkRow(link, nameOf),
          source: nameOf(link.source),
          target: nameOf(target),
          directed: true,
          group,
          lag: parameters.bin,
          weight: directedInformation(link.weakest.value),
          pc: directedInformation(byPc[place]),
          ...(given && { granger: directedInformation(given.value), grangerP: pOf(given.evidence) }),
        });
      }
    }
  }
  const edges = judgeLinks(rows.finish(), parameters, benjaminiYekutieli);
  return { edges, units: countInputs(units.finish(), [edges], maxMinReach(parameters)) };
}

export async function runMmpc(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: MmpcTables }> {
  const { tester, source, shuffles: rounds } = parameters;
  if (source === 'signal' && (tester === 'counts' || rounds > 0))
    throw new UsageError(
      `${rounds > 0 ? 'The shuffle check' : 'The tester for sparse counts'} needs spikes, and a signal was chosen.`,
      rounds > 0 ? 'shuffles' : 'tester',
    );
  if (rounds > 0 && slices.some(({ window }) => !window))
    throw new DataError('Shuffling needs trials, and none are selected.', 'shuffles');
  const obstacle = rounds > 0 && slices.map(reasonNotToShuffle).find(Boolean);
  if (obstacle) throw new DataError(`Trials can’t be shuffled: ${obstacle}.`, 'shuffles');
  const membersOf = (slice: Slice): Member[] => seriesMembers(slice, parameters);
  checkRows(
    slices.reduce((sum, slice) => sum + membersOf(slice).length ** 2, 0),
    'Choose fewer units or groups.',
  );
  const searchAll = (data: Slice[], own: Parameters, round: number): Promise<Searched[]> => {
    const stage: RunContext['stage'] = (label, until) => context.stage(label, (round + until) / (rounds + 1));
    const quiet = { ...context, stage, ...(round > 0 && { warn() {}, exclude() {} }) };
    return eachGroup(data, membersOf, quiet, (slice, part) => searchSlice(slice, own, quiet, part));
  };
  const searched = await searchAll(slices, parameters, 0);
  const { edges, units } = tabulate(searched, parameters);
  const builder = new TableBuilder(TABLES.shuffles);
  const coupled = edges.source.flatMap((name, row): SurrogatePlan['coupled'] =>
    edges.significant[row] ? [[String(name), String(edges.target[row])]] : [],
  );
  const plan: SurrogatePlan = { kind: 'shuffle', span: 0, isSignal: false, coupled };
  for (let shuffle = 1; shuffle <= rounds && !context.isCancelled(); shuffle++) {
    const shuffled = slices.map((slice) => surrogateOf(slice, plan, context.random));
    const found = tabulate(await searchAll(shuffled, { ...parameters, compare: false }, shuffle), parameters);
    if (!context.isCancelled())
      builder.add({ shuffle, edges: found.edges.significant.filter(Boolean).length });
  }
  const shuffles = builder.finish();
  warnAll(context, [
    capWarning(units, maxMinReach(parameters), memberNoun(parameters)),
    ...networkWarnings(edges, searched),
  ]);
  const chance = mean(shuffles.edges);
  const check = chance === undefined ? '' : ` Shuffled trials give ${rounded(chance, 2)} on average.`;
  const summary =
    edges.source.length > 0
      ? linkedSentence(edges, parameters) + check
      : 'Too little data: no pair could be tested.';
  return { summary, tables: { edges, units, shuffles } };
}
