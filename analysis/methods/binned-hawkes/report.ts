/** The result in sentences. */
import { greatest, max, mean } from 'd3-array';
import { where } from '../../contract/table.ts';
import { UNSTEADY, unsteadiness } from '../../exponential/unsteady.ts';
import { uniformityP } from '../../numerics/kolmogorov.ts';
import { countedInGroups } from '../../pairs/edges.ts';
import { residualsOf } from '../../point-process/rescaled.ts';
import { allNamed, counted, duration, named, pairPhrase, rounded } from '../../wording.ts';
import { METHODS } from './declaration.ts';
import type { BinnedTables, Parameters } from './declaration.ts';
import { spectralRadius } from './model.ts';
import { CLEAR, kernelsOf } from './tabulate.ts';
import type { Fitted } from './tabulate.ts';

/** Kernels that add fewer spikes than this are not worth a warning. */
const NOTABLE = 0.05;
const FEW_SAMPLES = 3;

const pairName = ({ source, target }: { source: string; target: string }): string =>
  source === target ? `${named('unit', source)} on itself` : pairPhrase(source, target);

export function summarise({ edges }: BinnedTables, fitted: readonly Fitted[]): string {
  if (fitted.length === 0) return 'Too little data: no unit could be fitted.';
  const kernels = fitted.flatMap((one) => kernelsOf(one.fits[0].model, one));
  const strongest = greatest(
    kernels.filter(({ branching, error, directed }) => directed && branching > CLEAR * error),
    ({ branching }) => branching,
  );
  const reported = where(edges, { significant: true }).source.length;
  const shifts = fitted.flatMap((one) => {
    const exact = one.fits.find(({ method }) => method === 'exact');
    const own = kernelsOf(one.fits[0].model, one);
    return exact
      ? kernelsOf(exact.model, one).map(({ branching }, pair) => Math.abs(branching - own[pair].branching))
      : [];
  });
  const untested = edges.p.filter(Number.isNaN).length;
  const unsteady = fitted.some(({ fits, strata }) =>
    fits[0].rescaled.some((own) => unsteadiness(own, strata)),
  );
  const clauses = [
    edges.source.length > 0 &&
      `${reported || 'none'} of ${countedInGroups(edges.source.length, 'possible connection', edges.group)} ${reported > 1 ? 'excite' : 'excites'}`,
    untested > 0 && `${untested} could not be tested`,
    strongest
      ? `the strongest clear effect is ${pairName(strongest)}, ${rounded(strongest.branching, 2)} spikes per spike over ${duration(Number(strongest.time.toPrecision(2)))}`
      : 'no single kernel is clearly above zero',
    shifts.length > 0 &&
      `a fit to the exact spike times differs in its weights by at most ${rounded(Number(max(shifts)), 2)}`,
  ];
  return `From counts in bins of ${duration(fitted[0].bin)}, ${clauses.filter(Boolean).join('; ')}.${unsteady && strongest ? ' But not all rates are steady, which may be the whole cause.' : ''}`;
}

export function warningsOf(fitted: Fitted, { sampler, samples }: Parameters): string[] {
  const { names, bin, limits, fits, trace, group } = fitted;
  const [{ model, converged, rescaled }] = fits;
  const within = group === null ? '' : ` in ${named('group', group)}`;
  const notable = kernelsOf(model, fitted).filter(({ branching }) => branching > NOTABLE);
  const about = (items: string[], sentence: (list: string) => string): string | false =>
    items.length > 0 && sentence(allNamed('unit', items, 4) + within);
  const pairs = (test: (pair: (typeof notable)[number]) => boolean): string[] =>
    notable.filter(test).map(pairName);
  const faults = rescaled.map((own) => unsteadiness(own, fitted.strata));
  const misfits = names.filter(
    (_, unit) => uniformityP(residualsOf(rescaled[unit]).distance, rescaled[unit].times.length) < 0.01,
  );
  const clear = notable.filter(
    ({ source, target, branching, error }) => source !== target && branching > CLEAR * error,
  );
  const mutual = clear.filter((a, place) =>
    clear.slice(0, place).some((b) => a.source === b.target && a.target === b.source),
  );
  const effective = Number(mean(trace, (step) => step.effective));
  return [
    !converged &&
      `Monte Carlo EM was still moving after ${counted(trace.length - 1, 'iteration')}${within}, so its values are rough. Allow more, or take more samples.`,
    about(
      fits.slice(1).flatMap((fit) => (fit.converged ? [] : METHODS[fit.method])),
      (list) => `These fits did not converge: ${list}.`,
    ),
    ...Object.entries(UNSTEADY).map(([kind, text]) =>
      about(
        names.filter((_, unit) => faults[unit] === kind),
        (list) => `For ${list}, ${text}.`,
      ),
    ),
    about(
      pairs(({ directed }) => !directed),
      (list) =>
        `These are coupled within a bin, in a direction that the counts can’t tell, so the two directions are tested together: ${list}.`,
    ),
    about(
      mutual.map(({ source, target }) => `${target}–${source}`),
      (list) =>
        `These pairs excite each other both ways, as a shared input would also make them seem to: ${list}.`,
    ),
    about(
      misfits,
      (list) =>
        `The model fits ${list} poorly (see the KS plots). It has no refractory period and no inhibition.`,
    ),
    spectralRadius(model) > 0.98 &&
      `The fit${within} is at the limit of stability, which suggests that the firing is not steady.`,
    about(
      pairs(({ time }) => time < bin / 4),
      (list) =>
        `The effect of ${list} is over well within a bin, so neither its time constant nor its direction is well determined. Rely on its size, summed over both directions.`,
    ),
    about(
      pairs(({ time }) => time > 0.98 * limits.slowest),
      (list) =>
        `The time constant of ${list} is at its upper limit of ${duration(limits.slowest)}. Slow changes in rate look like that.`,
    ),
    about(
      pairs(({ error, directed }) => directed && Number.isNaN(error)),
      (list) => `The counts give no standard error for ${list}, so there is no test.`,
    ),
    sampler === 'importance' &&
      effective < FEW_SAMPLES &&
      `The importance weights${within} rest on about ${rounded(effective, 2)} of ${samples} samples, so they do not correct the proposal, and time constants may be far off. Metropolis moves have no such fault.`,
    !fitted.exact &&
      'There are no exact spike times, so the KS plots use times drawn from the fitted model, and flatter it.',
  ].filter((warning) => typeof warning === 'string');
}
