import type { RunContext } from '../../contract/analysis.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { sharedFloat64 } from '../../data/times.ts';
import { unknownName, UsageError } from '../../errors.ts';
import { distinctUnits } from '../../independence/distinct.ts';
import {
  capWarning,
  eachGroup,
  linkedSentence,
  networkWarnings,
  searchTargets,
} from '../../independence/report.ts';
import { checkRows } from '../../pairs/edges.ts';
import { hasPair } from '../../pairs/paired-units.ts';
import { cutPieces, historyWarning, layAxis, ticksOf } from '../../switching/axis.ts';
import { duration, percent, warnAbout } from '../../wording.ts';
import { reachOf } from './declaration.ts';
import type { EventGraphTables, Parameters } from './declaration.ts';
import { findParents } from './search.ts';
import type { Problem } from './search.ts';
import { tabulate } from './tabulate.ts';
import type { Searched } from './tabulate.ts';

/** Spikes in a window, beyond which its bit is nearly always on. */
const CROWDED = 3;

function eventTimes({ events = [], columns = [], session }: Slice, name: string): Float64Array {
  const timed = columns.filter(({ isTime }) => isTime);
  const times =
    events.find((series) => series.name === name)?.times ??
    timed.find((column) => column.name === name)?.values.filter((value) => typeof value === 'number');
  if (times) return Float64Array.from(times).sort();
  throw unknownName(
    `event in ${session}`,
    name,
    [...events, ...timed].map((one) => one.name),
    'events',
  );
}

async function searchSlice(
  slice: Slice,
  parameters: Parameters,
  context: RunContext,
): Promise<Searched | null> {
  const { group } = slice;
  const { events, longest, eventWindow } = parameters;
  const eventTrains = events.map((name) => eventTimes(slice, name));
  const members = distinctUnits(slice, ({ name }, reason) => context.exclude(name, group, reason));
  if (!hasPair(slice, members, context)) return null;
  const axis = layAxis(slice, members, Math.max(longest, events.length > 0 ? eventWindow : 0));
  if (axis.segments.length === 0) {
    for (const { name } of members)
      context.exclude(
        name,
        group,
        `no trial or stretch outlasts the ${duration(axis.reach)} of history that it needs`,
      );
    return null;
  }
  const { tick } = axis;
  const labelOf = (times: Float64Array, most: number): Problem['labels'][number] => {
    const [shortest, own] = [Math.min(most, parameters.shortest), most].map((seconds) =>
      Math.max(1, Math.round(seconds / tick)),
    );
    return { train: sharedFloat64(ticksOf(times, axis)), shortest, longest: own };
  };
  const labels = [
    ...members.map(({ spikes }) => labelOf(spikes, longest)),
    ...eventTrains.map((times) => labelOf(times, eventWindow)),
  ];
  const laid = labels.slice(members.length).map(({ train }) => train.join());
  warnAll(context, [
    historyWarning(axis),
    warnAbout(
      events.filter((_, at) => laid[at] === ''),
      (list) => `There is no ${list} in the analysed time.`,
    ),
    warnAbout(
      events.filter((_, at) => laid[at] !== '' && laid.indexOf(laid[at]) < at),
      (list) => `The times of ${list} repeat another event’s, so the two can’t be told apart.`,
    ),
    events.length > 0 &&
      slice.window !== null &&
      parameters.baseline.includes('stimulus') &&
      'The baseline already holds the mean response over the trial, so a task event shows only what it adds to that, and nothing if its time is fixed. For its whole effect, leave the response out of the baseline.',
  ]);
  const problem = { parameters, tick, labels, pieces: cutPieces(slice, members, axis, parameters) };
  const targets = await searchTargets(findParents, problem, { members, group }, context);
  const ticks = axis.segments.reduce((sum, { first, last }) => sum + last - first, 0);
  if (parameters.windows === 'fixed')
    warnAll(context, [
      warnAbout(
        members
          .filter((_, unit) => labels[unit].train.length * labels[unit].longest > CROWDED * ticks)
          .map(({ name }) => name),
        (list) => `The window nearly always holds a spike of ${list}, which hides their effects. Shorten it.`,
        'unit',
      ),
    ]);
  return { group, members, names: [...members.map(({ name }) => name), ...events], tick, labels, targets };
}

export async function runEventGraph(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: EventGraphTables }> {
  const { shortest, longest, windows, tester } = parameters;
  if (shortest > longest && windows !== 'fixed')
    throw new UsageError('The shortest window must be no longer than the longest.', 'shortest');
  checkRows(
    slices.reduce((sum, { units }) => sum + units.length ** 2, 0),
    'Choose fewer units or groups.',
  );
  const searched = await eachGroup(
    slices,
    ({ units }) => units,
    context,
    (slice, stage) => {
      stage('Searching each unit’s parents', 1);
      return searchSlice(slice, parameters, context);
    },
  );
  const tables = tabulate(searched, parameters);
  const { edges, units } = tables;
  const windowsFound = edges.lag.filter((_, row) => edges.significant[row]);
  const atEnd = windowsFound.filter((window) => window > 0.95 * longest).length / windowsFound.length;
  warnAll(context, [
    capWarning(units, reachOf(parameters), 'unit'),
    ...networkWarnings(edges, searched),
    windows === 'published' &&
      tester === 'ratio' &&
      'Each window was chosen on the spikes that test it, so many independent pairs pass. No p-value is given; the default windows have valid ones.',
    tester === 'influence' &&
      'The normalised influence is large by chance wherever spikes are few. Use the likelihood ratio to tell links from chance.',
    windows !== 'fixed' &&
      windowsFound.length > 3 &&
      atEnd > 0.3 &&
      `${percent(atEnd)} of the reported links took the longest window. Those are likelier slow shared changes in rate than synapses.`,
  ]);
  return {
    summary:
      edges.source.length > 0
        ? linkedSentence(edges, parameters)
        : 'Too little data: no pair could be tested.',
    tables,
  };
}
