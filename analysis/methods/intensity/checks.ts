/** What can be wrong with a request for rates, and what the user should know about the answer. */
import { max, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { observedSegments, segmentSeconds, spikeCount } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { binOf } from '../../data/times.ts';
import { UsageError } from '../../errors.ts';
import { FEWEST_TRIALS_FOR_BAND } from '../../rates/band.ts';
import { counted, duration, namedInGroups } from '../../wording.ts';
import { PARAMETERS } from './declaration.ts';
import type { EstimatorChoice, Parameters } from './declaration.ts';
import type { UnitFit } from './fit.ts';

/** The most bins, bandwidths or steps over all units and groups: each becomes at least a row. */
const MOST_CELLS = 10_000_000;
const FEW_SPIKES = 10;

const USED_BY: Record<'bandwidth' | 'bin' | 'eta' | 'gamma', EstimatorChoice[]> = {
  bandwidth: ['kernel', 'sliding-window'],
  bin: ['histogram'],
  eta: ['goldenshluger-lepski'],
  gamma: ['haar', 'auto'],
};

const axisLength = ({ window, segments }: Slice): number =>
  window ? window[1] - window[0] : segmentSeconds(segments);

export function checkRequest(slices: readonly Slice[], parameters: Parameters, context: RunContext): void {
  const uses = (key: keyof typeof USED_BY): boolean =>
    USED_BY[key].some((name) => parameters.estimator.includes(name));
  for (const key of Object.keys(USED_BY) as (keyof typeof USED_BY)[]) {
    if (uses(key) || parameters[key] === PARAMETERS[key].default) continue;
    context.warn(
      `${PARAMETERS[key].label} had no effect, as the estimator ${USED_BY[key].join(' or ')} was not asked for.`,
    );
  }
  const seconds = sum(slices, (slice) => axisLength(slice) * slice.units.length);
  const spacings = {
    bandwidth: uses('bandwidth') && parameters.bandwidth / 8,
    bin: uses('bin') && parameters.bin,
    step: parameters.step,
  };
  for (const key of ['bandwidth', 'bin', 'step'] as const) {
    if (seconds / (spacings[key] || Infinity) <= MOST_CELLS) continue;
    throw new UsageError(
      `${PARAMETERS[key].label} is too short for this much time. Lengthen it, or choose fewer units or a shorter window.`,
      key,
    );
  }
  const longest = max(slices, ({ segments }) => max(segments, ({ start, stop }) => stop - start)) ?? 0;
  if (uses('bin') && binOf(longest, parameters.bin) === 0) {
    throw new UsageError(
      `The histogram bin is longer than the ${duration(longest)} that it must fit in.`,
      'bin',
    );
  }
}

function warnAboutPartialBins(slice: Slice, bin: number, warn: (message: string) => void): void {
  const remainders = (segments: Slice['segments']): Slice['segments'] =>
    segments.map((segment) => ({
      ...segment,
      start: segment.start + binOf(segment.stop - segment.start, bin) * bin,
    }));
  const lost = segmentSeconds(remainders(slice.window ? slice.segments.slice(0, 1) : slice.segments));
  if (lost < 1e-6 * bin) return;
  const spikes = sum(slice.units, (unit) =>
    spikeCount(unit.spikes, remainders(observedSegments(slice, [unit]))),
  );
  warn(
    `The histogram leaves out the last ${duration(lost)}, which is less than a bin, and the ${counted(spikes, 'spike')} in it.`,
  );
}

/** Each doubt once for all groups, naming the units that it holds for in any. */
export function warnAboutUnits(
  fitted: readonly { slice: Slice; fits: readonly (UnitFit | null)[] }[],
  context: RunContext,
): void {
  const about = (
    test: (fit: UnitFit, spikes: number) => boolean,
    message: (names: string) => string,
  ): void => {
    const cases = fitted.flatMap(({ slice: { units, group }, fits }) =>
      fits.flatMap((fit, unit) =>
        fit &&
        test(
          fit,
          sum(fit.curves[0], (curve) => curve.spikes),
        )
          ? { unit: units[unit].name, group }
          : [],
      ),
    );
    if (cases.length > 0) context.warn(message(namedInGroups('unit', cases)));
  };
  about(
    (_, spikes) => spikes === 0,
    (names) => `No spike from ${names}: the rate is zero, and the band shows how high it could be.`,
  );
  about(
    (_, spikes) => spikes > 0 && spikes < FEW_SPIKES,
    (names) => `Fewer than ${FEW_SPIKES} spikes from ${names}: too few to say how the rate changes.`,
  );
  about(
    ({ drifts }) => drifts,
    (names) =>
      `The firing of ${names} drifts from early to late trials, so the rate is an average of unlike trials.`,
  );
}

export function warnAboutFits(
  slice: Slice,
  fits: readonly (UnitFit | null)[],
  parameters: Parameters,
  context: RunContext,
): void {
  const warn = (message: string): void =>
    context.warn(slice.group === null ? message : `${slice.group}: ${message}`);
  if (fits.some((fit) => fit && fit.trials < FEWEST_TRIALS_FOR_BAND)) {
    const lack = slice.window ? `fewer than ${FEWEST_TRIALS_FOR_BAND} trials` : 'no trials';
    context.warn(
      `With ${lack} to resample, the bands assume Poisson firing, and are too narrow for units that burst.`,
    );
  }
  if (parameters.estimator.includes('histogram')) warnAboutPartialBins(slice, parameters.bin, warn);
}
