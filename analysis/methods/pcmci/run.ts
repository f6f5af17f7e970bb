import type { RunContext } from '../../contract/analysis.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError, UsageError } from '../../errors.ts';
import { judge, linearTest } from '../../independence/linear.ts';
import { givenAllOthers } from '../../independence/partial.ts';
import { CANCELLED, eachGroup, searchTargets } from '../../independence/report.ts';
import { checkRows } from '../../pairs/edges.ts';
import { seriesMembers } from '../../series/parameters.ts';
import { collinearSeries, prepareSeries, sparseWarning } from '../../series/prepare.ts';
import type { Prepared } from '../../series/prepare.ts';
import { holdRows } from '../../series/rows.ts';
import { counted } from '../../wording.ts';
import { pastOf } from './algorithm.ts';
import { isLinear } from './declaration.ts';
import type { Parameters, PcmciTables } from './declaration.ts';
import { independentDistances } from './gpdc.ts';
import { summarise, warningsOf } from './report.ts';
import { tabulate } from './tabulate.ts';
import type { Searched } from './tabulate.ts';
import { chooseConditions, gather, lawOf, testLinks } from './tasks.ts';
import type { Conditions, Findings, Problem } from './tasks.ts';

/** These tests hold a number for every two rows. */
const MOST_PAIRED_ROWS = 5000;
const MOST_HELD_VALUES = 100_000_000;
/** Beyond this the inverse is worth its time only if FullCI was asked for. */
const MOST_COMPARED = 2500;

function holdFor(
  { series, moments }: Prepared,
  parameters: Parameters,
  { random }: RunContext,
): Problem['held'] {
  const { test, lags, source, permutations } = parameters;
  if (isLinear(parameters)) return undefined;
  const most = test === 'symbols' ? Math.floor(MOST_HELD_VALUES / moments.series) : MOST_PAIRED_ROWS;
  if (moments.rows > most)
    throw new DataError(
      `This test takes at most ${counted(most, 'sample')}, and there are ${moments.rows.toLocaleString('en-US')}. Choose wider bins, less time or a linear test.`,
      'test',
    );
  return {
    rows: holdRows(series, 2 * lags, test === 'symbols' && source === 'spikes'),
    independent: independentDistances(moments.rows, test === 'gpdc' ? permutations : 0, random),
  };
}

/** Eq. S3 for every target, from one inverse. Null where least squares has no single answer. */
function wholePast({ moments, parameters }: Problem): ((target: number) => Findings) | null {
  const { series, gram, size, degrees } = moments;
  const past = pastOf(series, parameters.lags);
  const isWanted = parameters.variant === 'full';
  const isPossible = degrees > past.length + 1 && (isWanted || past.length <= MOST_COMPARED);
  const sumsFor = isPossible ? givenAllOthers(gram, size, past) : null;
  if (!sumsFor && isWanted)
    throw new DataError(
      `Conditioning on the whole past needs more than ${counted(past.length + 1, 'sample')}, and series that are no sums of others. Use PCMCI.`,
      'variant',
    );
  return (
    sumsFor &&
    ((target) => {
      const sums = sumsFor(target);
      return gather(series + past.length, (source) =>
        source < series
          ? undefined
          : judge(moments, lawOf(parameters), source, target, sums[source - series]),
      );
    })
  );
}

async function searchSlice(
  slice: Slice,
  parameters: Parameters,
  context: RunContext,
  stage: RunContext['stage'],
): Promise<Searched | null> {
  const { lags, variant, test, mostGiven } = parameters;
  stage('Summing lagged products', isLinear(parameters) ? 0.4 : 0.02);
  const wanted = { lags: 2 * lags, countLags: test === 'counts' ? lags : null, roots: false };
  const prepared = await prepareSeries(slice, parameters, wanted, context);
  if (!prepared) return null;
  const { members, moments, group } = prepared;
  warnAll(context, [collinearSeries(prepared)]);
  if (test !== 'counts' && test !== 'symbols') warnAll(context, [sparseWarning(prepared)]);
  const problem = { parameters, moments, held: holdFor(prepared, parameters, context) };
  const full = problem.held ? null : wholePast(problem);

  const conditions: Conditions[] = [];
  if (['mci', 'pc', 'pc1'].includes(variant)) {
    stage('Choosing parents', variant === 'mci' ? 0.8 : 1);
    for (const own of await searchTargets(chooseConditions, problem, prepared, context))
      conditions[own.target] = own;
  }
  const findings: Findings[] = [];
  if (variant === 'pc' || variant === 'pc1')
    conditions.forEach(({ searched }, target) => (findings[target] = searched));
  else if (variant === 'full' && full) members.forEach((_, target) => (findings[target] = full(target)));
  else if (context.isCancelled())
    conditions.forEach((_, target) => context.exclude(members[target].name, group, CANCELLED));
  else {
    stage('Testing every link', 1);
    const parents = conditions.map((own) => own.parents.slice(0, mostGiven).map(({ source }) => source));
    for (const own of await searchTargets(testLinks, { ...problem, parents }, prepared, context))
      findings[own.target] = own;
  }
  const plain = problem.held ? null : linearTest(moments, lawOf(parameters));
  return {
    group,
    members,
    rows: moments.rows,
    conditions,
    findings,
    full: full ? findings.map((_, target) => full(target)) : [],
    pairwise: plain
      ? findings.map(({ values }, target) => gather(values.length, (source) => plain(source, target, [])))
      : [],
  };
}

export async function runPcmci(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: PcmciTables }> {
  if (parameters.test === 'counts' && parameters.source === 'signal')
    throw new UsageError(
      'The test for sparse counts needs spikes. Use partial correlation for a signal.',
      'test',
    );
  const membersOf = (slice: Slice): { name: string }[] => seriesMembers(slice, parameters);
  const rows = slices.reduce((sum, slice) => sum + membersOf(slice).length ** 2 * (parameters.lags + 0.5), 0);
  checkRows(Math.round(rows), 'Choose fewer units, lags or groups.');
  const searched = await eachGroup(slices, membersOf, context, (slice, stage) =>
    searchSlice(slice, parameters, context, stage),
  );
  const tables = tabulate(searched, parameters);
  warnAll(context, warningsOf(searched, tables, parameters));
  return { summary: summarise(tables, parameters), tables };
}
