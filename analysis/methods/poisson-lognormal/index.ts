import { defineAnalysis } from '../../contract/analysis.ts';
import { REPEAT_PARAMETERS } from '../../contract/repeat-parameters.ts';
import { TableBuilder } from '../../contract/table.ts';
import { counted, rounded } from '../../wording.ts';
import { charts } from './charts.ts';
import { fitSlice } from './fit-slice.ts';
import type { SliceFit } from './fit-slice.ts';
import { BETWEEN_AREAS } from './steps.ts';
import { TABLES } from './tables.ts';

/** Where a typical pair needs a correlation above this to be found, finding none says little. */
const STRONG = 0.5;

const COVARIATE_PHRASES = {
  auto: 'the quartile of the distance between the units where known, with a separate level for pairs in different areas',
  distance:
    'the quartile of the distance between the units, with a separate level for pairs in different areas',
  area: 'whether the units were in the same area',
};

function sensitivity(detectable: number): string {
  return detectable < 1
    ? `a typical pair's rates would need a correlation above about ${rounded(detectable, 2)} to be found`
    : 'even perfectly correlated rates would usually be missed';
}

function summarise(fits: readonly SliceFit[]): string {
  const graphs = fits.filter((fit) => fit.shortfall === null);
  if (graphs.length === 0) return `Too little data to tell which rates vary together: ${fits[0].shortfall}.`;
  const pairs = graphs.flatMap((fit) => fit.rows.edges);
  const edges = pairs.filter((edge) => edge.significant);
  const detectable = Math.min(...graphs.map((fit) => fit.detectable));
  if (edges.length === 0) {
    return detectable > STRONG
      ? `Too little data to tell which rates vary together: none stood out, but ${sensitivity(detectable)}.`
      : `No pair's rates were found to vary together, though ${sensitivity(detectable)}.`;
  }
  const counts = graphs.map((fit) => fit.rows.edges.filter((edge) => edge.significant).length);
  const [fewest, most] = [Math.min(...counts), Math.max(...counts)];
  const across = edges.filter((edge) => edge.step === BETWEEN_AREAS).length;
  const found =
    graphs.length === 1
      ? `${most} of ${counted(pairs.length, 'pair')}`
      : `${fewest === most ? counted(most, 'pair') : `${fewest} to ${most} pairs`} in each of ${graphs.length} groups`;
  const areas =
    graphs.length === 1 && pairs.some((pair) => pair.step === BETWEEN_AREAS)
      ? ` (${across || 'none'} between areas)`
      : '';
  return `Rates vary together from trial to trial in ${found}${areas}, once Poisson noise and the other units are allowed for.`;
}

export const poissonLognormal = defineAnalysis({
  id: 'poisson-lognormal',
  version: 1,
  title: 'Poisson-lognormal graph',
  question: "Which units' rates vary together from trial to trial?",
  description:
    'Finds the pairs whose firing rates rise and fall together across trials, beyond Poisson noise and what the ' +
    'other units explain. It learns from the data whether near pairs are likelier to be linked.',
  citation:
    'Vinci, Ventura, Smith and Kass (2018), Adjusted regularization in latent graphical models: application to multiple-neuron spike count data',
  needs: { units: 2, sessions: 'each' },
  parameters: {
    covariate: {
      kind: 'choice',
      label: 'Penalty depends on',
      help: 'Pairs are sorted into steps by this, and each step learns how common edges are in it.',
      options: {
        auto: 'Whatever is known',
        distance: 'Distance and area',
        area: 'Area alone',
        none: 'Nothing',
      },
      default: 'auto',
    },
    ...REPEAT_PARAMETERS,
    strictness: {
      kind: 'number',
      label: 'Strictness',
      help: 'Multiplies the evidence that an edge needs. Below 1, more weak edges are found, and many more false ones.',
      default: 1,
      min: 0.5,
      max: 5,
      advanced: true,
    },
  },
  tables: TABLES,
  tasks: { fitSlice },

  cost: ({ slices, units, segments, seconds }) => {
    const repeats = Math.max(segments, seconds / 5);
    return 0.2 * slices + 1e-5 * repeats * units + 2e-7 * (repeats * units ** 2 + 4 * slices * units ** 3);
  },

  async run(slices, parameters, context) {
    context.stage('Fitting the graph', 1);
    const fits = await context.map(fitSlice, parameters, slices);
    const [edges, steps, units] = [
      new TableBuilder(TABLES.edges),
      new TableBuilder(TABLES.steps),
      new TableBuilder(TABLES.units),
    ];
    for (const [index, { rows, excluded, warnings, shortfall, detectable }] of fits.entries()) {
      const { group } = slices[index];
      const warn = (message: string): void => context.warn(group === null ? message : `${group}: ${message}`);
      for (const row of rows.edges) edges.add(row);
      for (const row of rows.steps) steps.add(row);
      for (const row of rows.units) units.add(row);
      for (const [unit, reason] of excluded) context.exclude(unit, group, reason);
      for (const message of warnings) warn(message);
      if (shortfall !== null)
        warn(`Too little data for a graph: ${shortfall}. More trials or a longer window would help.`);
      else if (detectable > STRONG) {
        warn(
          `There is too little data to rule edges out: ${sensitivity(detectable)}. More trials or a longer window would help.`,
        );
      }
    }
    if (fits.some((fit) => fit.shortfall === null)) {
      context.warn(
        'Edges are chosen by a penalty, not by a test, so they have no p-values and no guaranteed error rate.',
      );
    }
    return {
      summary: summarise(fits),
      tables: { edges: edges.finish(), steps: steps.finish(), units: units.finish() },
    };
  },

  charts,

  methods: ({ covariate, minRate, driftBlocks, strictness }) =>
    'Spike counts were modelled as Poisson given log rates that vary from trial to trial as a multivariate Gaussian ' +
    `(Vinci et al., 2018), with a free mean for each unit in each condition${driftBlocks > 1 ? ` and each of ${driftBlocks} consecutive blocks of trials` : ''}. ` +
    `Units that fired below ${minRate} spikes/s, or whose counts were not more variable than Poisson, were left out. ` +
    'The model was fitted by variational EM with a reweighted graphical-lasso penalty on the precision matrix' +
    `${covariate === 'none' ? '' : ` that depended on ${COVARIATE_PHRASES[covariate]}`}. The penalty was set from the ` +
    `number of trials and the share of pairs selected, as in the extended BIC${strictness === 1 ? '' : `, and multiplied by ${strictness}`}. ` +
    'Partial correlations were then refitted on the selected edges, and edges that no longer met the BIC were dropped. ' +
    'The selection gives no p-values.',
});
