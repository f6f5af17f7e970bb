import type { RunContext } from '../../contract/analysis.ts';
import { ditherSlice, gridStep } from '../../data/sampling-grid.ts';
import { observedSegments, segmentSeconds } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { jointUnits } from '../../point-process/joint-units.ts';
import { poseNetwork } from '../../point-process/network.ts';
import { duration, percent } from '../../wording.ts';
import type { Parameters } from './declaration.ts';
import { fitTarget } from './kernels.ts';
import { edgeWarnings, summarise } from './report.ts';
import { tabulate } from './tabulate.ts';
import type { FittedNetwork, HawkesTables } from './tabulate.ts';

/** The share of a slice's work that counting lags takes. */
const COUNTING = 0.75;

async function fitSlice(
  recorded: Slice,
  parameters: Parameters,
  context: RunContext,
  stage: (label: string, share: number) => void,
): Promise<FittedNetwork | null> {
  const { group } = recorded;
  const width = parameters.maxLag / parameters.lagBins;
  // Bins that each hold the same number of grid steps need no dither, and the result then needs no seed.
  const grid = gridStep(recorded);
  const fits = grid === 0 || (width > grid / 2 && Math.abs(width / grid - Math.round(width / grid)) < 1e-4);
  const slice = ditherSlice(recorded, fits ? 0 : grid, context.random);
  if (grid > 1.001 * width) {
    context.warn(
      `Spike times lie on a grid of ${duration(grid)}, so neither the lag nor the direction of a faster connection can be told.`,
    );
  }
  const units = jointUnits(slice, (unit, reason) => context.exclude(unit.name, group, reason));
  stage('Counting lags', COUNTING);
  const problem =
    units.length < 2 ? null : await poseNetwork(slice, units, parameters, fits ? grid : 0, context);
  if (!problem) {
    const reason =
      units.length < 2
        ? 'no other unit to pair it with'
        : 'no observed stretch is longer than the longest lag';
    for (const unit of units) context.exclude(unit.name, group, reason);
    return null;
  }
  const { lags, seconds, spikes, exposures } = problem.design;
  const share = seconds / segmentSeconds(observedSegments(slice, []));
  if (share < 0.85) {
    context.warn(
      `Only ${percent(Number(share.toFixed(2)))} of the selected time was fitted: elsewhere a unit, or the time just before, was not observed.`,
    );
  }
  if (parameters.baseline.includes('slow') && lags.wideBins === lags.bins) {
    context.warn(
      'The window is too short to allow for slow shared changes in rate, which may pass for connections. Try a longer one.',
    );
  }
  stage('Fitting kernels', 1);
  const targets = await context.map(fitTarget, { ...problem, gamma: parameters.gamma }, [...units.keys()]);
  if (targets.some(({ converged }) => !converged)) {
    context.warn(
      'The lasso did not converge for some units, so their lasso and refit values are rough. Try a larger γ or fewer lag bins.',
    );
  }
  return {
    group,
    names: units.map(({ name }) => name),
    artefacts: problem.artefacts,
    fits: targets,
    lags,
    seconds,
    spikes,
    exposures,
  };
}

export async function runHawkes(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: HawkesTables }> {
  const networks: FittedNetwork[] = [];
  for (const [index, slice] of slices.entries()) {
    const network = await fitSlice(slice, parameters, context, (label, share) =>
      context.stage(label, (index + share) / slices.length),
    );
    if (network) networks.push(network);
  }
  const tables = tabulate(networks, parameters.fdr);
  for (const warning of edgeWarnings(tables)) context.warn(warning);
  return { summary: summarise(tables, networks, parameters.fdr), tables };
}
