import { sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { warnAll } from '../../contract/warnings.ts';
import { observedSegments } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { timesIn } from '../../data/times.ts';
import { DataError } from '../../errors.ts';
import { benjaminiHochberg } from '../../numerics/multiple-testing.ts';
import { counted, percent } from '../../wording.ts';
import { pointOf, preferenceOf, vectorOf } from './curve.ts';
import { TABLES } from './declaration.ts';
import type { Results, Settings } from './declaration.ts';
import { designsOf, isBlocked } from './design.ts';
import type { Design } from './design.ts';
import { RankTest } from './rank-test.ts';
import { responsiveness } from './responsiveness.ts';
import { windowsOf } from './windows.ts';

/** Evenly spaced angles have a vector strength of zero when every rate is the same. */
const MOST_UNEVEN = 0.05;

function designWarnings({ slice, levels, blank }: Design, { column, period }: Settings): string[] {
  const isUneven =
    period !== null &&
    vectorOf(
      levels.map(({ value }) => ({ value, rate: 1 })),
      period,
    ).vectorStrength > MOST_UNEVEN;
  return [
    blank > 0 && `Left out ${counted(blank, 'trial')} with no "${column}".`,
    levels.length < 2 &&
      `The trials do not differ in "${column}", so tuning was not tested. Choose another trial column.`,
    isBlocked(slice.segments) &&
      `The levels of "${column}" come in blocks, not interleaved, so a unit whose rate only drifts will look tuned. Check its rate over the session` +
        (slice.clock === 'trials' ? ', unless the file merely lists its trials by level.' : '.'),
    isUneven &&
      `The angles are not evenly spread over a period of ${period}, which biases the preferred angle and the vector strength.`,
  ].flatMap((text) => (text ? `${slice.group === null ? '' : `${slice.group}: `}${text}` : []));
}

function summarise(
  { tuned, responsive, response, baseline, group }: Results['units'],
  { column, fdr }: Settings,
): string {
  const tested = (flags: (boolean | null)[]): number => flags.filter((flag) => flag !== null).length;
  const noun = new Set(group).size > 1 ? ['unit and group', 'units and groups'] : ['unit', 'units'];
  const share = (flags: (boolean | null)[]): string =>
    `${flags.filter(Boolean).length} of ${counted(tested(flags), noun[0], noun[1])}`;
  const rising = responsive.filter((flag, row) => flag && response[row] > baseline[row]).length;
  const parts = [
    tested(tuned) > 0 && `firing depends on "${column}" in ${share(tuned)}`,
    tested(responsive) > 0 &&
      `differs from the baseline in ${share(responsive)} (${rising} up, ${responsive.filter(Boolean).length - rising} down)`,
  ].filter(Boolean);
  if (parts.length === 0) return 'Too little data: no unit has spikes in repeated trials to compare.';
  return `At a false discovery rate of ${percent(fdr)}, ${tested(tuned) > 0 ? '' : 'firing '}${parts.join(' and ')}.`;
}

export async function runTuning(
  slices: Slice[],
  settings: Settings,
  context: RunContext,
): Promise<{ summary: string; tables: Results }> {
  const { column, period, permutations, fdr } = settings;
  const { response, baseline } = windowsOf(settings);
  const seconds = response[1] - response[0];
  const designs = designsOf(slices, settings);
  if (!baseline && designs.every(({ levels }) => levels.length < 2))
    throw new DataError(
      `There is nothing to compare: the trials do not differ in "${column}", and have no time before the event. Choose another trial column, or give a baseline.`,
      'column',
    );
  if (!baseline)
    context.warn(
      'The window has no time before the event, so responsiveness was not tested. Set “Baseline from” and “Baseline to”, or start the window earlier.',
    );
  const [units, curves] = [new TableBuilder(TABLES.units), new TableBuilder(TABLES.curves)];
  for (const [at, design] of designs.entries()) {
    const { slice, levels } = design;
    const { group } = slice;
    warnAll(context, designWarnings(design, settings));
    const testOn = (trials: Slice['segments']): RankTest =>
      new RankTest(
        trials.map(({ stratum }) => stratum),
        context.random,
      );
    const usual = observedSegments(slice, []);
    const usualTest = testOn(usual);
    for (const [place, unit] of slice.units.entries()) {
      context.progress((at + place / slice.units.length) / designs.length);
      const trials = unit.observed ? observedSegments(slice, [unit]) : usual;
      const zeros = trials.map(({ zero }) => zero);
      const counts = zeros.map((zero) => timesIn(unit.spikes, zero + response[0], zero + response[1]).length);
      const against = baseline && responsiveness(unit.spikes, zeros, response, baseline);
      if (sum(counts) === 0 && !against?.baseline) {
        context.exclude(
          unit.name,
          group,
          trials.length > 0 ? 'no spikes in the windows' : 'it was not observed through a whole trial',
        );
        continue;
      }
      const byLevel = Map.groupBy(counts, (_, trial) => trials[trial].stratum);
      const curve = levels.flatMap((level, index) =>
        byLevel.has(index) ? pointOf(level, byLevel.get(index) ?? [], seconds) : [],
      );
      for (const point of curve) curves.add({ unit: unit.name, group, level: point.label, ...point });
      units.addSome({
        unit: unit.name,
        group,
        trials: trials.length,
        ...preferenceOf(curve),
        ...(period !== null && curve.length > 1 && vectorOf(curve, period)),
        ...(trials.length === usual.length ? usualTest : testOn(trials)).test(counts, permutations),
        response: sum(counts) / (trials.length * seconds),
        ...against,
      });
    }
  }
  const found = units.finish();
  const [q, responseQ] = [found.p, found.responseP].map(benjaminiHochberg);
  const [tuned, responsive] = [q, responseQ].map((values) =>
    Array.from(values, (value) => (Number.isNaN(value) ? null : value <= fdr)),
  );
  if (found.p.some((p, row) => p <= 1 / (permutations + 1) && !tuned[row]))
    context.warn(
      'Some units have the smallest p-value that the permutations allow, and still miss the false discovery rate. Raise the permutations.',
    );
  const tables = { units: { ...found, q, tuned, responseQ, responsive }, curves: curves.finish() };
  return { summary: summarise(tables.units, settings), tables };
}
