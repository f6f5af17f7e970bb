/** From slices to conditions that hold the same units. */
import type { RunContext } from '../../contract/analysis.ts';
import { ditherSlice, gridStep } from '../../data/sampling-grid.ts';
import type { Unit } from '../../data/session.ts';
import { observedSegments, observedTime, segmentSeconds, spikeCount } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { inTimeOrder } from '../../data/strata.ts';
import { unknownName } from '../../errors.ts';
import { cutWindows } from '../../exponential/windows.ts';
import { buildBaseline, chooseLayers } from '../../point-process/baseline.ts';
import { observedTogether } from '../../point-process/joint-units.ts';
import { percent } from '../../wording.ts';
import type { Recorded } from './condition.ts';
import type { Parameters } from './declaration.ts';

/** History further back than this many time constants has faded. */
const REACH = 12;

/** The slices with the units that all of them have, in one order. A unit that is too quiet in some stays, as an input. */
export function commonUnits(slices: readonly Slice[], parameters: Parameters, context: RunContext): Slice[] {
  const names = [...new Set(slices.flatMap(({ units }) => units.map(({ name }) => name)))];
  for (const option of ['sources', 'targets'] as const) {
    const unknown = parameters[option].find((name) => !names.includes(name));
    if (unknown !== undefined) throw unknownName('unit', unknown, names, option);
  }
  const byName = slices.map(({ units }) => new Map(units.map((unit) => [unit.name, unit])));
  const reasons = new Map<string, string>();
  for (const name of names) {
    const units = byName.map((own) => own.get(name));
    const enough = (unit: Unit | undefined, place: number): boolean =>
      unit !== undefined &&
      spikeCount(unit.spikes, observedSegments(slices[place], [unit])) >= parameters.minSpikes;
    if (units.includes(undefined)) reasons.set(name, 'not in every session');
    else if (!units.some(enough))
      reasons.set(
        name,
        `fewer than ${parameters.minSpikes} spikes${slices.length > 1 ? ' in every condition' : ''}`,
      );
  }
  const kept = (place: number): Slice => ({
    ...slices[place],
    units: names.flatMap((name) => (reasons.has(name) ? [] : (byName[place].get(name) ?? []))),
  });
  for (const place of slices.keys())
    observedTogether(slices[place], kept(place).units, ({ name }, reason) => reasons.set(name, reason));
  for (const [name, reason] of reasons) context.exclude(name, null, reason);
  return slices.flatMap((slice, place) => {
    const [together, all] = [kept(place).units, []].map((units) =>
      segmentSeconds(observedSegments(slice, units)),
    );
    const share = together / all || 0;
    if (share < 0.85)
      context.warn(
        `Only ${percent(Number(share.toFixed(2)))} of ${slice.group ?? slice.session} was fitted: elsewhere a unit was not observed.`,
      );
    return share > 0 ? kept(place) : [];
  });
}

export function record(
  given: Slice,
  { tau, baseline }: Parameters,
  { random }: Pick<RunContext, 'random'>,
): Recorded {
  const slice = ditherSlice(given, gridStep(given), random);
  const segments = inTimeOrder(observedSegments(slice, slice.units));
  const trains = slice.units.map(({ spikes }) => spikes);
  const laid = segments.map((segment) => ({ from: segment.start, to: segment.stop, shift: 0, segment }));
  return {
    windows: cutWindows(trains, segments, observedTime(slice, slice.units), REACH * tau),
    baseline: buildBaseline(laid, chooseLayers(slice, trains, laid, baseline)),
    origins: segments.map(({ start }) => start),
  };
}
