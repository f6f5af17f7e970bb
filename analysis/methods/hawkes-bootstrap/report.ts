/** The result in sentences. */
import { median } from 'd3-array';
import { unitTitle } from '../../charts/raster.ts';
import { where } from '../../contract/table.ts';
import { allNamed, counted, duration, percent, probability, rounded } from '../../wording.ts';
import { UNSTEADY } from '../../exponential/unsteady.ts';
import { CAUTIONS } from './cautions.ts';
import type { Caution } from './cautions.ts';
import type { BootstrapTables, Parameters } from './declaration.ts';
import type { Outcome } from './tabulate.ts';

type Units = BootstrapTables['units'];

/** The share of a scheme's replicates that may fail unremarked. */
const FEW_FAILED = 0.05;

function aboutOne(units: Units, { level }: Parameters): string {
  const name = unitTitle(String(units.unit[0]));
  const refractory =
    units.refractory[0] > 0 &&
    `refractory or regular (it lacks intervals under ${duration(units.refractory[0])})`;
  if (!units.excited[0]) {
    const bound =
      units.high[0] >= 0 ? `, and its branching ratio is at most ${rounded(units.high[0], 2)}` : '';
    return refractory
      ? `${name} is ${refractory}, which this model can’t describe; it finds no self-excitation.`
      : `${name} shows no self-excitation (${probability(units.p[0])})${bound}.`;
  }
  const ends = [units.low[0], units.high[0]];
  const interval =
    ends[0] >= 0 ? ` (${percent(level)} interval ${ends.map((end) => rounded(end, 2)).join(' to ')})` : '';
  return (
    `Each spike of ${name.replace(/^Unit/, 'unit')} adds ${rounded(units.branching[0], 2)} more${interval}, with a time constant of ` +
    `${duration(Number(units.time[0].toPrecision(2)))}${refractory ? `; it is also ${refractory}, which the model leaves out` : ''}.`
  );
}

function finding(units: Units, parameters: Parameters): string {
  const total = units.unit.length;
  if (total === 0) return 'Too little data: no unit could be fitted.';
  if (total === 1) return aboutOne(units, parameters);
  const { branching, time } = where(units, { excited: true });
  const cases = new Set(units.group).size > 1 ? `${total} cases (units by group)` : `${total} units`;
  const refractory = units.refractory.filter((length) => length > 0).length;
  const sizes =
    branching.length > 0
      ? `: at the median, a spike adds ${rounded(Number(median(branching)), 2)} more with a time constant of ${duration(Number(median(time)?.toPrecision(2)))}`
      : '';
  const rest =
    refractory > 0
      ? `; ${counted(refractory, 'is', 'are')} refractory or regular, which this model can’t describe`
      : '';
  return `${branching.length || 'None'} of ${cases} ${branching.length > 1 ? 'are' : 'is'} self-exciting${sizes}${rest}.`;
}

export function summarise({ units }: BootstrapTables, parameters: Parameters): string {
  const unsteady = where(units, { excited: true }).caution.filter((caution) =>
    Object.keys(UNSTEADY).some((kind) => caution?.includes(kind)),
  );
  const whose = units.unit.length > 1 ? `in ${unsteady.length} of the self-exciting ones the` : 'its';
  return (
    finding(units, parameters) +
    (unsteady.length > 0 ? ` But ${whose} rate is not steady, which may be the whole cause.` : '')
  );
}

export function warningsOf(outcomes: readonly Outcome[], { replicates, level }: Parameters): string[] {
  const about = (test: (outcome: Outcome) => boolean, text: string): string[] => {
    const names = [...new Set(outcomes.filter(test).map(({ unit }) => unit))];
    return names.length > 0 ? [`For ${allNamed('unit', names)}, ${text}.`] : [];
  };
  const needed = Math.ceil(2 / (1 - level) - 1e-9) - 1;
  return [
    ...Object.entries(CAUTIONS).flatMap(([caution, text]) =>
      about(({ cautions }) => cautions.includes(caution as Caution), text),
    ),
    ...about(
      (outcome) => outcome.replicates.some(({ length }) => length < (1 - FEW_FAILED) * replicates),
      `over ${percent(FEW_FAILED)} of a scheme’s replicates could not be fitted, and were left out`,
    ),
    ...(replicates < needed
      ? [`A bootstrap interval at ${percent(level)} needs at least ${needed} replicates.`]
      : []),
  ];
}
