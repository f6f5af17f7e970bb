/** The result in sentences. */
import { median } from 'd3-array';
import { where } from '../../contract/table.ts';
import { separationWarning } from '../../glm/filters.ts';
import { couplingWarnings } from '../../glm/warnings.ts';
import { countedInGroups } from '../../pairs/edges.ts';
import { percent, rounded, warnAbout } from '../../wording.ts';
import type { GlmTables, Parameters } from './declaration.ts';
import type { FittedSlice } from './tabulate.ts';

/** The share of pairs beyond which a shared input is the likelier cause. */
const DENSE = 0.3;

export function summarise({ edges, units }: GlmTables, { fdr }: Parameters): string {
  if (units.unit.length === 0) return 'Too little data: no unit could be fitted.';
  const gain = (richer: Float64Array, poorer: Float64Array): number | undefined =>
    median(richer, (bits, row) => bits - poorer[row]);
  const [history, coupled] = [gain(units.history, units.baseline), gain(units.coupled, units.history)];
  const bits = (value = 0): string => `${value < 0 ? 'lose' : 'add'} ${rounded(Math.abs(value), 2)}`;
  const heldOut =
    history === undefined
      ? ''
      : `On held-out data, a typical unit’s own spikes ${bits(history)} bits a spike${edges.source.length > 0 ? ` and the other units’ ${bits(coupled)}` : ''}.`;
  if (edges.source.length === 0)
    return heldOut || 'The unit was fitted alone, with no other to couple it to.';
  const reported = where(edges, { significant: true }).source.length;
  const found = `${reported || 'None'} of ${countedInGroups(edges.source.length, 'possible connection', edges.group)} ${reported > 1 ? 'are' : 'is'} reported`;
  return `${found}, at a false discovery rate of ${percent(fdr)}. ${heldOut}`.trim();
}

export function warningsOf(
  fitted: readonly FittedSlice[],
  { edges, units, responses }: GlmTables,
  { ridge }: Parameters,
): string[] {
  const fits = fitted.flatMap((own) =>
    own.fits.map((fit) => ({ ...fit, name: own.units[fit.target].name, units: own.units })),
  );
  const named = (test: (fit: (typeof fits)[number]) => boolean): string[] =>
    fits.filter(test).map(({ name }) => name);
  const silenced = fits.flatMap(({ filters, name, units: all }) =>
    filters.flatMap(({ separated }, source) => (separated ? [[name, all[source].name]] : [])),
  );
  const reported = where(edges, { significant: true });
  return [
    warnAbout(
      named(({ converged }) => !converged),
      (list) => `The fit did not converge for ${list}, whose values are rough. Try a larger ridge.`,
      'unit',
    ),
    separationWarning(silenced, ridge),
    warnAbout(
      named(({ clipped }) => clipped > 0),
      (list) => `Some bins hold several spikes of ${list}, which were counted as one.`,
      'unit',
    ),
    warnAbout(
      responses.unit.filter((_, row) => Number.isNaN(responses.high[row])),
      (list) =>
        `For part of the trial no spike of ${list} ever comes, so the response has no interval there. A ridge gives it one.`,
      'unit',
    ),
    ...couplingWarnings(edges, units),
    reported.source.length > Math.max(3, DENSE * edges.source.length) &&
      'So many pairs are coupled that an unrecorded input is the likelier cause. This model takes any for coupling; “Hidden common input” allows for one.',
  ].filter((warning) => typeof warning === 'string');
}
