/** The result in sentences. */
import { rowsOf, where } from '../../contract/table.ts';
import { USUAL_BIN } from '../../glm/declaration.ts';
import { couplingWarnings } from '../../glm/warnings.ts';
import { listedPairs } from '../../pairs/edges.ts';
import { counted, duration, listed, percent, warnAbout } from '../../wording.ts';
import { NEEDS_INPUTS } from './couplings.ts';
import type { InputTables, Parameters } from './declaration.ts';
import { LINKS } from './links.ts';

/** The SD of a log rate beyond which a unit is mostly silent between bursts. */
const BURSTING = 1.5;
/** In seconds: a bin beyond this can hold most of a synapse's effect. */
const WIDE = 0.0025;

export function summarise({ edges, models, inputs }: InputTables, { fdr, hidden }: Parameters): string {
  if (models.hidden.length === 0) return 'Too little data: no unit could be fitted.';
  const chosen = where(models, { chosen: true }).hidden;
  const [fewest, most] = [Math.min(...chosen), Math.max(...chosen)];
  const times = listed(Array.from(inputs.time, (time) => duration(Number(time.toPrecision(2)))));
  const number = `${fewest < most ? `${fewest} to ` : ''}${counted(most, 'hidden input')}`;
  const found =
    most === 0
      ? 'No hidden input improves the prediction of held-out spikes.'
      : `${hidden === null && !Number.isNaN(models.heldOut[0]) ? 'Held-out spikes favour' : 'The model has'} ${number}${chosen.length > 1 ? ' a group' : `, with ${most > 1 ? 'time constants' : 'a time constant'} of ${times}`}.`;
  if (edges.source.length === 0) return found;
  const count = (verdict: string): number => where(edges, { verdict }).source.length;
  const [kept, removed, open] = ['connection', 'common input', 'undecided'].map(count);
  const others = [
    removed > 0 && `common input explains ${removed}`,
    open > 0 && `${open} ${open > 1 ? 'are' : 'is'} undecided`,
  ].filter((part) => part !== false);
  const rest =
    others.length > 0 ? ` Of the ${removed + open} more that a plain GLM reports, ${listed(others)}.` : '';
  return `${found} Allowing for ${most === 0 ? 'one all the same' : 'that'}, ${kept || 'none'} of ${counted(edges.source.length, 'possible connection')} ${kept > 1 ? 'are' : 'is'} reported, at a false discovery rate of ${percent(fdr)}.${rest}`;
}

export function warningsOf({ edges, models, inputs, units }: InputTables, parameters: Parameters): string[] {
  const { refine, hidden, mostHidden, shortest, bin, passes } = parameters;
  const rows = rowsOf(models);
  const unsettled = rows
    .filter(({ converged }) => !converged)
    .map(
      (row) =>
        `${counted(Number(row.hidden), 'hidden input')}${row.group === null ? '' : ` in ${row.group}`}`,
    );
  const supported = new Set(where(models, { chosen: true, used: true }).group);
  const reported = where(edges, { significant: true });
  const mutual = [...reported.source.keys()].filter(
    (row) =>
      where(reported, {
        source: reported.target[row],
        target: reported.source[row],
        group: reported.group[row],
      }).source.length > 0,
  );
  const link = LINKS[parameters.link];
  const bursting = units.unit.filter(
    (_, row) => units.drive[row] * link.slope(link.inverse(units.rate[row])) > BURSTING,
  );
  const created = [...edges.caution.keys()].filter((row) => edges.caution[row]?.includes(NEEDS_INPUTS));
  return [
    unsettled.length > 0 &&
      `${refine ? 'The fit did not converge' : `EM did not converge in ${counted(passes, 'pass', 'passes')}`} with ${listed(unsettled)}, so its values are rough. ` +
        (refine
          ? 'Try fewer hidden inputs, or a larger ridge.'
          : 'Allow more passes, or finish by direct ascent.'),
    hidden === null &&
      rows.some(
        (row) =>
          row.chosen &&
          row.hidden === mostHidden &&
          where(units, { group: row.group }).unit.length > mostHidden,
      ) &&
      `The most hidden inputs that were tried (${mostHidden}) did best, so there may be more, and those would still read as coupling. Raise that number.`,
    inputs.time.some(
      (time, row) => supported.has(inputs.group[row]) && time < 1.5 * Math.max(shortest, 2 * Number(bin)),
    ) &&
      'A hidden input is about as fast as is allowed. So fast an input is hard to tell from coupling, or from an artefact of sorting.',
    edges.source.length > 0 &&
      (Number(bin) > WIDE ||
        (Number(bin) > USUAL_BIN && inputs.time.some((time) => time < 10 * Number(bin)))) &&
      `A connection that acts within one bin of ${duration(Number(bin))} reads as a hidden input, and filters can then offset that input with the wrong sign. Try bins of 1 ms, on less time or fewer units.`,
    warnAbout(
      bursting,
      (list) =>
        `The hidden drive of ${list} is so strong that it probably stands for the unit’s own bursts. Its filters can then be large only to offset that drive. Try leaving it out.`,
      'unit',
    ),
    created.length > 0 &&
      `These connections are absent from the plain GLM, or have the other sign there, so they rest on the hidden inputs being right: ${listedPairs(edges, created)}.`,
    mutual.length > 0 &&
      `These are still coupled both ways, as an input that the model misses would make them: ${listedPairs(reported, mutual)}.`,
    ...couplingWarnings(edges, units),
  ].filter((warning) => typeof warning === 'string');
}
