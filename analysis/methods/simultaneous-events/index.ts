import { defineAnalysis } from '../../contract/analysis.ts';
import { binOnGrid } from '../../data/sampling-grid.ts';
import type { Slice } from '../../data/slice.ts';
import { unknownName, UsageError } from '../../errors.ts';
import { USUAL_BIN } from '../../glm/declaration.ts';
import { INFLATION_METHOD } from '../../glm/swings.ts';
import { describeBaseline } from '../../point-process/parameters.ts';
import { counted, duration, percent } from '../../wording.ts';
import { eventCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { fitSet } from './fit-set.ts';
import { fitSlice } from './fit-slice.ts';
import type { FittedSlice } from './fit-slice.ts';
import { tabulatePairs } from './pair-table.ts';
import { summarise, warningsOf } from './report.ts';
import { fitAlone } from './screen.ts';
import { tabulateSets } from './set-tables.ts';

const MOST_UNITS = 4;

function readSets(texts: readonly string[], slices: readonly Slice[]): string[][] {
  const known = [...new Set(slices.flatMap(({ units }) => units.map(({ name }) => name)))];
  const sets = texts.map((text) => {
    const names = text.split('+').map((name) => name.trim());
    const unknown = names.find((name) => !known.includes(name));
    if (unknown !== undefined) throw unknownName('unit', unknown, known, 'sets');
    if (new Set(names).size !== names.length || names.length < 2 || names.length > MOST_UNITS)
      throw new UsageError(`The set "${text}" must join 2 to ${MOST_UNITS} different units by +.`, 'sets');
    return names;
  });
  return [...new Map(sets.map((names) => [names.toSorted().join('+'), names])).values()];
}

function methods({
  bin,
  stimulus,
  pulses,
  baseline,
  order,
  longest,
  interaction,
  sets,
  most,
  ridge,
  fdr,
  training,
}: Parameters): string {
  const isGiven = stimulus !== '' || pulses.length > 0;
  const terms = isGiven
    ? `${describeBaseline(baseline.filter((term) => term !== 'stimulus'))}, lags of the stimulus`
    : describeBaseline(baseline);
  return (
    `We coded which units fired in each bin of ${duration(bin ?? USUAL_BIN)} as one pattern, and fitted the patterns by a multinomial GLM (Ba, 2011) with ${terms} and each unit’s recent spikes, ` +
    `${order === null ? `with up to ${longest} lags chosen by AIC` : `with ${counted(order, 'lag')}`} and a normal prior of precision ${ridge} on each coefficient. ` +
    `Synchrony was the log odds ratio, which depended on ${isGiven ? 'the stimulus' : 'the time in the trial (where there were trials)'}${interaction === 'full' ? ' and on recent spikes' : ''}, and was tested by likelihood ratio. ` +
    `All pairs were first screened against single-unit GLMs, and ${sets.length > 0 ? 'the named sets' : `up to ${counted(most, 'pair')}`} fitted in full; the others kept the screen’s p-value. ` +
    `The false discovery rate was ${percent(fdr)} (Benjamini and Hochberg, 1995). ${INFLATION_METHOD} Fit was checked by time rescaling after training on ${percent(training)} of the data` +
    `${isGiven ? ', and the stimulus was decoded from the rest by an adaptive filter' : ''}.`
  );
}

export const simultaneousEvents = defineAnalysis({
  id: 'simultaneous-events',
  version: 2,
  title: 'Simultaneous events',
  question: 'Do these units fire together more than their rates explain, and when?',
  description:
    'Models which units fire in each bin as one event, allowing for the stimulus and recent spikes, and decodes a stimulus from those events.',
  citation:
    'Ba DE (2011). Algorithms and inference for simultaneous-event multivariate point-process, with applications to neural data. Doctoral thesis, Massachusetts Institute of Technology.',
  needs: { units: 2, sessions: 'each' },
  network: { coupling: 'same-time', surrogate: 'shuffle' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { fitAlone, fitSet },
  settle: (slices, parameters) => ({ ...parameters, bin: binOnGrid(slices, parameters.bin, USUAL_BIN) }),
  cost: ({ units, seconds }, { bin, most, sets }) =>
    0.3 +
    (seconds / (bin ?? USUAL_BIN)) *
      (2e-6 * units + 1.5e-5 * (sets.length || Math.min(most, (units * (units - 1)) / 2))),
  lighten: 'Fewer units, fewer pairs, wider bins or a fixed number of lags would be faster.',
  async run(slices, parameters, context) {
    const named = readSets(parameters.sets, slices);
    const fitted: FittedSlice[] = [];
    for (const [index, slice] of slices.entries())
      fitted.push(
        ...(await fitSlice(slice, named, parameters, context, (label, until) =>
          context.stage(label, (index + until) / slices.length),
        )),
      );
    const tables = { edges: tabulatePairs(fitted, parameters.fdr), ...tabulateSets(fitted) };
    for (const warning of warningsOf(fitted, tables)) context.warn(warning);
    return { summary: summarise(tables, parameters), tables };
  },
  charts: eventCharts,
  methods,
});
