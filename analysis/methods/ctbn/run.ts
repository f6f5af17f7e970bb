import { sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Unit } from '../../data/session.ts';
import type { Slice } from '../../data/slice.ts';
import { distinctUnits } from '../../independence/distinct.ts';
import {
  capWarning,
  eachGroup,
  linkedSentence,
  networkWarnings,
  searchTargets,
} from '../../independence/report.ts';
import { hasPair } from '../../pairs/paired-units.ts';
import { keepMostActive } from '../../point-process/joint-units.ts';
import { cutPieces, historyWarning } from '../../switching/axis.ts';
import type { Axis } from '../../switching/axis.ts';
import { overlay } from '../../switching/overlay.ts';
import type { Path } from '../../switching/overlay.ts';
import { duration, percent, warnAbout } from '../../wording.ts';
import { chooseCuts, phasePath, sampleLevels, stateAxis, statePath, staysIn } from './conversion.ts';
import type { CtbnTables, Parameters } from './declaration.ts';
import { findParents } from './search.ts';
import { tabulate } from './tabulate.ts';
import type { Searched } from './tabulate.ts';

const FEWEST_STAYS = 5;
/** Exits from a state, below which only strong effects show. */
const FEW_EXITS = 100;
const MANY_TIES = 0.1;

function tiedShares(paths: readonly Path[], { segments }: Axis): number[] {
  const inside = paths.map(({ times }) => {
    let index = 0;
    return times.filter((time) => {
      while (segments[index]?.last < time) index++;
      return time > segments[index]?.first;
    });
  });
  const counts = new Map<number, number>();
  for (const times of inside) for (const time of times) counts.set(time, 1 + (counts.get(time) ?? 0));
  return inside.map((times) => times.filter((time) => Number(counts.get(time)) > 1).length / times.length);
}

async function searchSlice(
  slices: Slice[],
  slice: Slice,
  parameters: Parameters,
  context: RunContext,
): Promise<Searched | null> {
  const { group } = slice;
  const exclude = ({ name }: Unit, reason: string): void => context.exclude(name, group, reason);
  const units = distinctUnits(
    { ...slice, units: keepMostActive(slices, slice, parameters.most, exclude) },
    exclude,
  );
  const axis = stateAxis(slice, units, parameters);
  warnAll(context, [historyWarning(axis)]);
  const variables = units.flatMap((unit) => {
    const levels = sampleLevels(unit, axis, parameters);
    const cuts = chooseCuts(levels, parameters);
    const path = statePath(unit, axis, cuts, parameters);
    if (sum(cuts, (_, below) => staysIn(path, below + 1, axis).length) >= FEWEST_STAYS)
      return { unit, levels, cuts, path };
    exclude(
      unit,
      axis.segments.length > 0
        ? 'it hardly ever switches state'
        : `no trial or stretch outlasts the ${duration(axis.reach)} of history that a state needs`,
    );
    return [];
  });
  const [members, paths] = [variables.map(({ unit }) => unit), variables.map(({ path }) => path)];
  if (!hasPair(slice, members, context)) return null;
  const pieces = cutPieces(slice, members, axis, parameters);
  const phases = parameters.robust
    ? variables.map(({ unit, levels, cuts }) => phasePath(unit, axis, levels, cuts, parameters))
    : undefined;
  const targets = await searchTargets(
    findParents,
    { parameters, paths, phases, pieces, joint: overlay(paths, pieces) },
    { members, group },
    context,
  );
  return {
    group,
    members,
    tick: axis.tick,
    cuts: variables.map(({ cuts }) => cuts),
    tied: tiedShares(paths, axis),
    targets,
  };
}

export async function runCtbn(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: CtbnTables }> {
  const searched = await eachGroup(
    slices,
    ({ units }) => units,
    context,
    (slice, stage) => {
      stage('Searching each unit’s parents', 1);
      return searchSlice(slices, slice, parameters, context);
    },
  );
  const tables = tabulate(searched, parameters);
  const { edges, units, states } = tables;
  const tied = sum(units.tied) / units.tied.length;
  warnAll(context, [
    capWarning(units, parameters.mostGiven, 'unit'),
    ...networkWarnings(edges, searched),
    warnAbout(
      states.unit.filter((_, row) => states.exits[row] < FEW_EXITS),
      (list) =>
        `A state of ${list} is left fewer than ${FEW_EXITS} times, so only strong effects on it can be found. Use more time or fewer states.`,
      'unit',
    ),
    parameters.states > 2 &&
      ['chi-square', 'kolmogorov'].includes(parameters.method) &&
      'The paper’s test of where a unit switches to allows for neither the stimulus nor the number of cells, so it links independent units. Use the likelihood ratio.',
    !parameters.robust &&
      'A state hides how high in it a unit’s rate is. Without allowing for that, a link one way also shows as a link back.',
    tied > MANY_TIES &&
      `${percent(tied)} of the switches are simultaneous with another. Each was credited to the states just before it, so an effect within one tick has no direction, and may show as links both ways.`,
  ]);
  if (edges.source.length === 0) return { summary: 'Too little data: no pair could be tested.', tables };
  const reported = [...edges.source.keys()].filter((row) => edges.significant[row]);
  const [other, name] = parameters.method === 'score' ? [edges.byTests, 'tests'] : [edges.byScore, 'score'];
  const agreement =
    reported.length > 0
      ? ` The search by ${name} finds ${reported.filter((row) => other[row]).length} of those.`
      : '';
  return { summary: linkedSentence(edges, parameters) + agreement, tables };
}
