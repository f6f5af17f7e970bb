/** From searched links to rows, verdicts and sentences. */
import type { RunContext, Task } from '../contract/analysis.ts';
import { joinList } from '../contract/parameters.ts';
import type { Values } from '../contract/parameters.ts';
import type { EDGES } from '../contract/standard-tables.ts';
import type { Row, TableOf } from '../contract/table.ts';
import { sharesElectrode } from '../data/session.ts';
import type { UnitFacts } from '../data/session.ts';
import { benjaminiHochberg } from '../numerics/multiple-testing.ts';
import { countedInGroups, listedPairs } from '../pairs/edges.ts';
import { counted, percent, warnAbout } from '../wording.ts';
import { LIMIT_PARAMETERS } from './declaration.ts';
import type { DISCOVERY_PARAMETERS, SEARCHED_EDGES, SEARCHED_UNITS } from './declaration.ts';
import type { Link } from './links.ts';
import { pOf } from './test.ts';

type Edges = TableOf<typeof EDGES>;
type SearchedEdges = TableOf<typeof SEARCHED_EDGES>;
type SearchedUnits = Omit<TableOf<typeof SEARCHED_UNITS>, 'tests'>;
export type Discovery = Values<typeof DISCOVERY_PARAMETERS>;
export type Member = Pick<UnitFacts, 'name' | 'electrode' | 'area' | 'position'>;

export const CANCELLED = 'the run was cancelled before its inputs were searched';
/** Reported links a unit, on average, beyond which a shared input is the likelier cause. */
const DENSE = 6;

/** Each group's part of the run in turn. Groups that a cancellation kept from starting are reported. */
export async function eachGroup<Group extends { group: string | null }, Found>(
  groups: readonly Group[],
  membersOf: (group: Group) => readonly { name: string }[],
  context: RunContext,
  work: (group: Group, stage: (label: string, until: number) => void) => Promise<Found | null>,
): Promise<Found[]> {
  const all: Found[] = [];
  for (const [index, one] of groups.entries()) {
    if (context.isCancelled()) {
      for (const { name } of membersOf(one)) context.exclude(name, one.group, CANCELLED);
      continue;
    }
    const found = await work(one, (label, until) => context.stage(label, (index + until) / groups.length));
    if (found) all.push(found);
  }
  return all;
}

/** A search for each member's inputs, over all threads. Those that a cancellation cut short are reported, and left out. */
export async function searchTargets<Shared, Outcome>(
  task: Task<Shared, number, Outcome>,
  shared: Shared,
  { members, group }: { members: readonly Member[]; group: string | null },
  context: RunContext,
): Promise<(Outcome & { target: number })[]> {
  const outcomes = await context.mapUntilCancelled(task, shared, [...members.keys()]);
  return outcomes.flatMap((outcome, target) => {
    if (outcome === undefined) context.exclude(members[target].name, group, CANCELLED);
    return outcome === undefined ? [] : [{ ...outcome, target }];
  });
}

/** @param hasP Whether the evidence is −ln p. */
export function linkRow(
  { weakest, kept, given }: Link,
  nameOf: (variable: number) => string,
  hasP = true,
): Partial<Row<typeof SEARCHED_EDGES>> {
  return {
    weight: weakest.value,
    score: weakest.evidence,
    p: hasP ? pOf(weakest.evidence) : null,
    kept,
    given: given.length > 0 ? joinList(given.map(nameOf)) : null,
  };
}

/** Fills in `q` and `significant`. A link that the search dropped counts as p = 1, and one that has no p-value stands as kept. */
export function judgeLinks<Table extends Pick<SearchedEdges, 'p' | 'q' | 'kept' | 'significant'>>(
  links: Table,
  { fdr, correct }: Discovery,
  adjust = benjaminiHochberg,
): Table {
  const q = adjust(links.p.map((p, row) => (links.kept[row] || Number.isNaN(p) ? p : 1)));
  return { ...links, q, significant: links.kept.map((kept, row) => kept && !(correct && q[row] > fdr)) };
}

/** Counts the reported links into each unit. To explain one of them away, a test might need all the others. */
export function countInputs<Units extends SearchedUnits>(
  units: Units,
  tables: readonly Pick<Edges, 'source' | 'target' | 'group' | 'directed' | 'significant'>[],
  mostGiven: number,
): Units {
  const counts = new Map<string, number>();
  const keyOf = (unit: string | null, group: string | null): string => JSON.stringify([unit, group]);
  for (const { source, target, group, directed, significant } of tables) {
    for (const row of [...source.keys()].filter((at) => significant[at])) {
      for (const end of directed[row] ? [target[row]] : [source[row], target[row]])
        counts.set(keyOf(end, group[row]), 1 + (counts.get(keyOf(end, group[row])) ?? 0));
    }
  }
  const inputs = Float64Array.from(units.unit, (unit, row) => counts.get(keyOf(unit, units.group[row])) ?? 0);
  return { ...units, inputs, capped: Array.from(inputs, (count) => count > mostGiven + 1) };
}

export function capWarning(
  { unit, capped }: SearchedUnits,
  mostGiven: number,
  noun?: string,
): string | false {
  return warnAbout(
    unit.filter((_, row) => capped[row]),
    (list) =>
      `A test allows for at most ${counted(mostGiven, 'other')} at once, which is too few for ${list}. Some links there may be indirect, and the error rate does not hold for them. Raise “${LIMIT_PARAMETERS.mostGiven.label}” and “${LIMIT_PARAMETERS.mostSets.label}”, or choose fewer units.`,
    noun,
  );
}

/** "3 of 20 possible connections are found, at a false discovery rate of 5%." Pairs that have no direction are "linked". */
export function linkedSentence(
  edges: Edges,
  { fdr, correct }: Discovery,
  noun: 'pair' | 'possible connection' = 'possible connection',
): string {
  const reported = edges.significant.filter(Boolean).length;
  const found = `${reported ? reported.toLocaleString('en-US') : 'None'} of ${countedInGroups(edges.source.length, noun, edges.group)} ${reported > 1 ? 'are' : 'is'}`;
  if (edges.p.every(Number.isNaN)) return `${found} selected, by a rule that has no error rate.`;
  return `${found} ${noun === 'pair' ? 'linked' : 'found'}, ${correct ? `at a false discovery rate of ${percent(fdr)}` : 'with no correction for their number'}.`;
}

/** What can make any of these networks mislead. */
export function networkWarnings(
  edges: Edges,
  groups: readonly { group: string | null; members: readonly Member[] }[],
): (string | false)[] {
  const reported = [...edges.source.keys()].filter((row) => edges.significant[row]);
  const named = new Map(
    groups.map(({ group, members }) => [group, new Map(members.map((one) => [one.name, one]))]),
  );
  const shared = reported.filter((row) => {
    const [a, b] = [edges.source[row], edges.target[row]].map((name) =>
      named.get(edges.group[row])?.get(String(name)),
    );
    return a && b && 'spikes' in a && sharesElectrode(a, b);
  });
  const members = groups.reduce((sum, group) => sum + group.members.length, 0);
  const untested = edges.score.filter(Number.isNaN).length;
  return [
    reported.length > Math.max(6, Math.min(DENSE * members, 0.4 * edges.source.length)) &&
      'So many pairs are linked that an unrecorded input or a shared state is the likelier cause. This method can’t tell those from links.',
    shared.length > 0 &&
      `Reported pairs on one electrode may come from sorting, which loses spikes that overlap: ${listedPairs(edges, shared)}.`,
    untested > 0 &&
      `There was too little data to test ${untested} of the pairs, which does not show them independent.`,
  ];
}
