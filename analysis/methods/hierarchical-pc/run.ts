import { sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { warnAll } from '../../contract/warnings.ts';
import { driftWarning, reasonToLeaveOut, repeatsOf } from '../../data/repeats.ts';
import type { Unit } from '../../data/session.ts';
import type { Slice } from '../../data/slice.ts';
import {
  CANCELLED,
  capWarning,
  countInputs,
  eachGroup,
  judgeLinks,
  linkedSentence,
  linkRow,
  networkWarnings,
} from '../../independence/report.ts';
import type { Member } from '../../independence/report.ts';
import { checkRows } from '../../pairs/edges.ts';
import { gatherSeries, sparseWarning } from '../../series/prepare.ts';
import { holdRows } from '../../series/rows.ts';
import type { Source } from '../../series/source.ts';
import { counted } from '../../wording.ts';
import { pathsOf } from './clusters.ts';
import { TABLES } from './declaration.ts';
import type { HierarchyTables, Parameters } from './declaration.ts';
import { orient } from './orient.ts';
import { findSkeleton } from './search.ts';
import type { Skeleton } from './search.ts';

interface Searched extends Skeleton {
  group: string | null;
  members: Member[];
  plain?: Skeleton;
}

const MOST_EIGENVALUES = 20;

async function searchSlice(
  slice: Slice,
  parameters: Parameters,
  context: RunContext,
): Promise<Searched | null> {
  const { group } = slice;
  const { minRate, piece, driftTrials, test, variant, compare } = parameters;
  const units = slice.units.filter((unit) => {
    const reason = reasonToLeaveOut(slice, unit, minRate);
    if (reason) context.exclude(unit.name, group, reason);
    return !reason;
  });
  const repeats = repeatsOf(slice, units, { piece, driftBlocks: 1 }, slice.binWidth);
  const { segments, length, noun } = repeats;
  if (segments.length === 0) {
    for (const { name } of units) context.exclude(name, group, `there are no two ${noun}s to compare`);
    return null;
  }
  const sourceOf = (own: Member[]): Source => ({
    bin: length,
    stretches: segments.map(({ start, stratum }) => ({ start, bins: 1, stratum })),
    from: { trains: (own as Unit[]).map(({ spikes }) => spikes), roots: test === 'fisher' },
  });
  const allowsDrift = driftTrials > 0 && test !== 'levels';
  const plan = {
    stimulus: true,
    driftBins: allowsDrift ? Math.max(2, driftTrials) : Infinity,
    lags: 0,
    countLags: test === 'counts' ? 0 : null,
  };
  const prepared = await gatherSeries({ group, members: units }, sourceOf, plan, context);
  if (!prepared) return null;
  const { members, moments, series } = prepared;
  warnAll(context, [
    ...repeats.warnings,
    test === 'fisher' && sparseWarning(prepared),
    !allowsDrift &&
      driftWarning(members as Unit[], repeats).length > 0 &&
      `The counts drift from one ${noun} to the next, which links units that are independent. Set a drift step, with a test of partial correlation.`,
    test === 'levels' &&
      segments.length < 5 * repeats.strata &&
      `With under 5 ${noun}s a condition, G² finds links too readily. Use a test of partial correlation.`,
    segments.length < 200 &&
      `With ${counted(segments.length, noun)} only strong links can be found; the method suits several hundred or more.`,
  ]);
  const problem = { parameters, moments, rows: test === 'levels' ? holdRows(series, 0, true) : undefined };
  const [found, plain] = await context.mapUntilCancelled(
    findSkeleton,
    problem,
    compare && variant !== 'pc' ? [variant, 'pc' as const] : [variant],
  );
  if (!found) for (const { name } of members) context.exclude(name, group, CANCELLED);
  return found ? { ...found, group, members, plain } : null;
}

function tabulate(searched: readonly Searched[], parameters: Parameters): HierarchyTables {
  const [rows, units] = [new TableBuilder(TABLES.edges), new TableBuilder(TABLES.units)];
  const [tests, spectrum] = [new TableBuilder(TABLES.tests), new TableBuilder(TABLES.spectrum)];
  for (const { group, members, links, marginals, tree, counts, plain } of searched) {
    const nameOf = (node: number): string => members[node].name;
    const arrows = orient(members.length, links);
    for (const [place, link] of links.entries()) {
      rows.addSome({
        ...linkRow(link, nameOf),
        source: nameOf(link.source),
        target: nameOf(link.target),
        directed: false,
        group,
        correlation: marginals[place],
        arrow: arrows[place],
        pc: plain?.links[place].kept,
      });
    }
    for (const [node, cluster] of pathsOf(tree)) units.addSome({ unit: nameOf(node), group, cluster });
    for (let given = 0; given < Math.max(counts.length, plain?.counts.length ?? 0); given++)
      tests.add({ group, given, tests: counts[given] ?? 0, pc: plain ? (plain.counts[given] ?? 0) : null });
    for (const [rank, eigenvalue] of tree.eigenvalues.slice(0, MOST_EIGENVALUES).entries())
      spectrum.add({ group, rank: rank + 1, eigenvalue: Math.max(0, eigenvalue) });
  }
  const edges = judgeLinks(rows.finish(), parameters);
  return {
    edges,
    units: countInputs(units.finish(), [edges], parameters.mostGiven),
    tests: tests.finish(),
    spectrum: spectrum.finish(),
  };
}

export async function runHierarchy(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: HierarchyTables }> {
  checkRows(
    sum(slices, ({ units: { length } }) => (length * (length - 1)) / 2),
    'Choose fewer units or groups.',
  );
  const searched = await eachGroup(
    slices,
    ({ units }) => units,
    context,
    (slice, stage) => {
      stage('Searching within and between clusters', 1);
      return searchSlice(slice, parameters, context);
    },
  );
  const tables = tabulate(searched, parameters);
  const { edges, units, tests } = tables;
  const conflicts = edges.arrow.filter((arrow, row) => arrow === 'conflict' && edges.significant[row]).length;
  warnAll(context, [
    capWarning(units, parameters.mostGiven, 'unit'),
    ...networkWarnings(edges, searched),
    parameters.variant !== 'pc' &&
      searched.some(({ tree }) => tree.eigenvalues.length > 0 && tree.parts.length === 0) &&
      'No split of the units left every cluster large enough, so the search was plain PC.',
    conflicts > 0 &&
      `${counted(conflicts, 'reported link gets', 'reported links get')} arrows both ways, as loops, unrecorded inputs and missed links cause. Trust the links, and not the arrows.`,
  ]);
  if (edges.source.length === 0) return { summary: 'Too little data: no pair could be tested.', tables };
  const clusters = new Set(units.cluster.map((cluster, row) => `${cluster} ${units.group[row]}`)).size;
  const beside = tests.pc.some(Number.isNaN)
    ? ''
    : `, where plain PC takes ${sum(tests.pc).toLocaleString('en-US')}`;
  const work = `The search kept ${edges.kept.filter(Boolean).length.toLocaleString('en-US')}, and took ${counted(sum(tests.tests), 'test')} in ${counted(clusters, 'cluster')}${beside}.`;
  return { summary: `${linkedSentence(edges, parameters, 'pair')} ${work}`, tables };
}
