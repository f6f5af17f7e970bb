/** The result in sentences. */
import { deviation, maxIndex, mean } from 'd3-array';
import { rowsOf, where } from '../../contract/table.ts';
import { inflationWarning } from '../../glm/swings.ts';
import { countedInGroups, listedPairs, NO_PAIR } from '../../pairs/edges.ts';
import { unitPhrase } from '../../pairs/focus.ts';
import { counted, duration, listed, percent, probability, rounded, warnAbout } from '../../wording.ts';
import type { EventTables, Parameters } from './declaration.ts';
import type { SetFit } from './fit-set.ts';
import type { FittedSlice } from './fit-slice.ts';
import { unitsIn } from './patterns.ts';
import { nameOf } from './set-tables.ts';

const EVENTS_A_COEFFICIENT = 5;

export function summarise(
  { edges, patterns, decoding }: EventTables,
  { fdr, bin, stimulus, pulses }: Parameters,
): string {
  if (edges.source.length === 0) return NO_PAIR;
  const found = where(edges, { significant: true });
  const count = found.source.length;
  const share =
    edges.source.length === 1
      ? `The two units ${count ? 'fire' : 'do not fire'}`
      : `${count || 'None'} of ${countedInGroups(edges.source.length, 'pair', edges.group)} ${count > 1 ? 'fire' : 'fires'}`;
  const sentences = [
    `${share} in the same ${duration(Number(bin))} more or less often than their rates and recent spikes explain, at a false discovery rate of ${percent(fdr)}.`,
  ];
  if (count > 0) {
    const row = maxIndex(found.score);
    const when = Number.isNaN(found.time[row])
      ? ''
      : `; it varies over the trial, and is strongest near ${rounded(found.time[row], 2)} s`;
    const names = [found.source[row], found.target[row]].map((name) => unitPhrase(String(name)));
    sentences.push(
      `For ${listed(names)} the odds ratio is ${rounded(Math.exp(found.weight[row]), 3)}${when && ' overall'}${when}.`,
    );
  }
  for (const { set, pattern, p, group } of rowsOf(patterns))
    if (p !== null && /^1{3,}$/.test(String(pattern)))
      sentences.push(
        `All of ${set}${group === null ? '' : ` in ${group}`} together, beyond what their subsets explain: ${probability(Number(p))}.`,
      );
  const groups = [...new Set(edges.group)];
  const byGroup = (figure: (group: string | null) => string | false): string[] =>
    groups.flatMap((group) => {
      const text = figure(group);
      return text ? `${text}${group === null ? '' : ` in ${group}`}` : [];
    });
  const peaks = byGroup((group) => {
    const { peak } = where(patterns, { group, pattern: '11' });
    return (
      peak.length > 1 &&
      `${rounded(1000 * Number(mean(peak)), 3)} ms (SD ${rounded(1000 * Number(deviation(peak)), 2)} over pairs)`
    );
  });
  if ((stimulus || pulses.length > 0) && peaks.length > 0)
    sentences.push(`The stimulus drives coincidences most at ${listed(peaks)}.`);
  const ratios = byGroup((group) => {
    const { joint, independent } = where(decoding, { group, without: null });
    return joint.length > 0 && (joint[0] / independent[0]).toFixed(2);
  });
  if (ratios.length > 0)
    sentences.push(
      `The squared error of decoding from patterns, over that of taking the units as independent, is ${listed(ratios)}.`,
    );
  return sentences.join(' ');
}

export function warningsOf(
  fitted: readonly FittedSlice[],
  { edges, patterns, members }: EventTables,
): string[] {
  const reported = where(edges, { significant: true });
  const cautioned = (caution: string, sentence: string): string | false => {
    const rows = [...reported.caution.keys()].filter((row) => reported.caution[row]?.includes(caution));
    return rows.length > 0 && `${sentence}: ${listedPairs(reported, rows)}.`;
  };
  const named = (test: (row: number) => boolean): string[] =>
    patterns.set.flatMap((set, row) => (test(row) ? `pattern ${patterns.pattern[row]} of set ${set}` : []));
  const setsWhere = (test: (fit: SetFit) => boolean): string[] =>
    fitted.flatMap((one) => one.fits.filter(test).map((fit) => nameOf(one, fit)));
  const sparse = setsWhere(({ counts, jointCoefficients }) =>
    counts.some(
      (count, place) =>
        unitsIn(place + 1).length > 1 && count > 0 && count < EVENTS_A_COEFFICIENT * jointCoefficients,
    ),
  );
  const clipped = fitted.flatMap(({ clipped: own, units }) =>
    own.flatMap((count, unit) =>
      count > 0 ? `${counted(count, 'spike')} of ${unitPhrase(units[unit].name)}` : [],
    ),
  );
  const silenced = fitted.flatMap(({ fits, units }) =>
    fits.flatMap(({ separated }) => separated.map((unit) => units[unit].name)),
  );
  const missed = setsWhere(({ missesResponse }) => missesResponse);
  return [
    warnAbout(
      missed,
      (list) =>
        `The stimulus’s lags miss part of the response of ${list}, which then looks like synchrony, so only the screen’s tests are given. Set the latency, split the conditions, or give no stimulus.`,
    ),
    warnAbout(
      where(members, { converged: false }).set,
      (list) => `The fit did not converge for ${list}, whose values are rough. Try a larger ridge.`,
    ),
    warnAbout(
      named((row) => patterns.count[row] === 0),
      (list) => `These never occur: ${list}. The ridge keeps their effects finite, so those are only bounds.`,
    ),
    warnAbout(
      sparse,
      (list) =>
        `Coincidences are few in ${list}, under ${EVENTS_A_COEFFICIENT} a coefficient, so their time course is rough. Wider bins give more.`,
    ),
    warnAbout(
      silenced,
      (list) =>
        `At some lags no spike of ${list} ever comes, as in a refractory period. The ridge keeps the kernels finite there, so their depth means little.`,
      'unit',
    ),
    warnAbout(
      clipped,
      (list) => `A bin counts once, so these were lost to a spike of the same unit: ${list}.`,
    ),
    warnAbout(
      named((row) => patterns.trainingP[row] < 0.001),
      (list) => `The model fits these poorly: ${list}. See the KS plots; more lags may help.`,
    ),
    inflationWarning(edges),
    cautioned('possible duplicate', 'These share so many spikes that they may be one unit, or an artefact'),
    cautioned('same electrode', 'On one electrode, sorting loses spikes that overlap and can copy others'),
    cautioned(
      'broad',
      'These coincide nearly as often some bins apart, which suggests a shared change of rate rather than synchrony',
    ),
    cautioned(
      'screened only',
      'These rest on the screen, which does not allow for each other’s recent spikes',
    ),
    fitted.some(({ setting, fits, decoding }) => setting.stimulus && fits.length > 0 && !decoding) &&
      'There are too few trials to decode the stimulus from some and train on others.',
  ].filter((warning) => typeof warning === 'string');
}
