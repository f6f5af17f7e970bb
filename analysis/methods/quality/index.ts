import { defineAnalysis } from '../../contract/analysis.ts';
import { observedSegments, segmentSeconds } from '../../data/slice.ts';
import { duration, percent } from '../../wording.ts';
import { qualityCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { runQuality, wholeSessions } from './run.ts';

const USUAL_BLOCK = 60;
const FEWEST_BLOCKS = 10;

export const quality = defineAnalysis({
  id: 'quality',
  version: 1,
  title: 'Unit quality and drift',
  question: 'Which units are well isolated and stable?',
  description:
    'Judges each unit by its refractory violations, its presence and the drift of its rate, over the whole session whatever the trials.',
  citation:
    'Hill, Mehta and Kleinfeld (2011). Quality metrics to accompany spike sorting of extracellular signals. Journal of Neuroscience 31, 8699–8705. ' +
    'Llobet, Wyngaard and Barbour (2022). Automatic post-processing and merging of multiple spike-sorting analyses with Lussac. bioRxiv.',
  needs: { units: 1, sessions: 'each' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: {},
  cost: ({ slices, units, spikes }) => 2e-4 * slices * units + 2e-8 * spikes,
  settle(slices, settings) {
    const shortest = Math.min(
      ...wholeSessions(slices).map((slice) => segmentSeconds(observedSegments(slice, []))),
    );
    const block = Math.max(PARAMETERS.block.min, Math.min(USUAL_BLOCK, shortest / FEWEST_BLOCKS));
    return { ...settings, block: settings.block ?? block };
  },
  run: runQuality,
  charts: qualityCharts,
  methods: ({ refractory, censored, maxContamination, minPresence, maxChange, block }) =>
    `Pairs of a unit’s spikes from ${duration(censored)} to under ${duration(refractory)} apart were counted as refractory violations (Hill et al., 2011) and converted to a share of ` +
    'contaminating spikes, taken to be independent of the neuron and of each other (Llobet et al., 2022). A unit passed if the one-sided 95% upper bound on that share was at most ' +
    `${percent(maxContamination)}, it fired in at least ${percent(minPresence)} of blocks of ${duration(Number(block))}, and its rates in the first and last thirds of the session did not differ ` +
    `by more than a factor of ${maxChange}. A larger change failed it only if that exceeded five Poisson standard errors and held in all four blocks of each third.`,
});
