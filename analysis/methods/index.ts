/** The list of analyses, in the order in which the window offers them. */
import { checksOf } from '../checks/index.ts';
import type { Analysis } from '../contract/analysis.ts';
import { UsageError } from '../errors.ts';
import { listed } from '../wording.ts';
import { binnedHawkes } from './binned-hawkes/index.ts';
import { bursts } from './bursts/index.ts';
import { commonInput } from './common-input/index.ts';
import { confoundedGraph } from './confounded-graph/index.ts';
import { correlations } from './correlations/index.ts';
import { correlograms } from './correlograms/index.ts';
import { ctbn } from './ctbn/index.ts';
import { dynamicCausal } from './dynamic-causal/index.ts';
import { glm } from './glm/index.ts';
import { goodnessOfFit } from './goodness-of-fit/index.ts';
import { hawkesBootstrap } from './hawkes-bootstrap/index.ts';
import { hawkes } from './hawkes/index.ts';
import { hierarchicalPc } from './hierarchical-pc/index.ts';
import { intensity } from './intensity/index.ts';
import { intervals } from './intervals/index.ts';
import { jointGranger } from './joint-granger/index.ts';
import { jointHawkes } from './joint-hawkes/index.ts';
import { jointPsth } from './joint-psth/index.ts';
import { latentLags } from './latent-lags/index.ts';
import { mmpcFdr } from './mmpc-fdr/index.ts';
import { multiSessionEdges } from './multi-session-edges/index.ts';
import { onlineDependency } from './online-dependency/index.ts';
import { pcmci } from './pcmci/index.ts';
import { poissonLognormal } from './poisson-lognormal/index.ts';
import { proximalEventGraph } from './proximal-event-graph/index.ts';
import { psth } from './psth/index.ts';
import { quality } from './quality/index.ts';
import { simultaneousEvents } from './simultaneous-events/index.ts';
import { spectra } from './spectra/index.ts';
import { spectralGraph } from './spectral-graph/index.ts';
import { spikeField } from './spike-field/index.ts';
import { synapses } from './synapses/index.ts';
import { tiling } from './tiling/index.ts';
import { timeVaryingVar } from './time-varying-var/index.ts';
import { tuning } from './tuning/index.ts';
import { unitaryEvents } from './unitary-events/index.ts';

const METHODS: readonly Analysis[] = [
  psth,
  intensity,
  quality,
  tuning,
  intervals,
  bursts,
  spectra,
  spikeField,
  goodnessOfFit,
  correlograms,
  tiling,
  jointPsth,
  unitaryEvents,
  simultaneousEvents,
  synapses,
  hawkes,
  glm,
  pcmci,
  mmpcFdr,
  proximalEventGraph,
  latentLags,
  ctbn,
  commonInput,
  jointHawkes,
  jointGranger,
  spectralGraph,
  timeVaryingVar,
  dynamicCausal,
  onlineDependency,
  hawkesBootstrap,
  binnedHawkes,
  poissonLognormal,
  correlations,
  hierarchicalPc,
  confoundedGraph,
  multiSessionEdges,
];

export const ANALYSES: readonly Analysis[] = [...METHODS, ...checksOf(METHODS)];

export function findAnalysis(id: string): Analysis {
  const analysis = ANALYSES.find((candidate) => candidate.id === id);
  if (analysis) return analysis;
  const ids = ANALYSES.map((candidate) => candidate.id);
  throw new UsageError(`There is no analysis named "${id}". Choose from ${listed(ids, ids.length)}.`);
}
