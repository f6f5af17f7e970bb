/** From the fitted networks to the three tables. */
import { sum } from 'd3-array';
import type { Tables } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { secondsOf } from '../../data/times.ts';
import { dotAt } from '../../numerics/gram.ts';
import { benjaminiHochberg } from '../../numerics/multiple-testing.ts';
import type { Design } from '../../point-process/design.ts';
import type { Artefact } from '../../point-process/network.ts';
import { TABLES } from './declaration.ts';
import type { TargetFit } from './kernels.ts';

export type HawkesTables = Tables<typeof TABLES>;

export interface FittedNetwork extends Pick<Design, 'lags' | 'seconds' | 'spikes' | 'exposures'> {
  group: string | null;
  names: string[];
  artefacts: Artefact[][];
  fits: TargetFit[];
}

/** By network, target and source, adjusted over every pair of every group. */
function qValues(networks: readonly FittedNetwork[]): Float64Array[][] {
  const adjusted = benjaminiHochberg(
    networks.flatMap(({ fits }) => fits.flatMap(({ p }, target) => Array.from(p).with(target, NaN))),
  );
  let at = 0;
  return networks.map(({ fits }) => fits.map(() => adjusted.subarray(at, (at += fits.length))));
}

export function tabulate(networks: readonly FittedNetwork[], fdr: number): HawkesTables {
  const edges = new TableBuilder(TABLES.edges);
  const kernels = new TableBuilder(TABLES.kernels);
  const units = new TableBuilder(TABLES.units);
  for (const [index, q] of qValues(networks).entries()) {
    const { group, names, fits, artefacts, lags, spikes, seconds, exposures } = networks[index];
    const { bins, width } = lags;
    const reported = (from: number, to: number): boolean => q[to][from] <= fdr;
    const excitesAtOnce = (from: number, to: number): boolean =>
      reported(from, to) && fits[to].z[from] > 0 && fits[to].firstBin[from] === 0;
    const integral = (values: Float64Array, from: number): number =>
      width * sum(values.subarray(from * bins, (from + 1) * bins));

    for (const [from, source] of names.entries()) {
      for (const [to, target] of names.entries()) {
        const fit = fits[to];
        if (from === to || reported(from, to) || integral(fit.lasso, from) !== 0) {
          for (let bin = 0, column = from * bins; bin < bins; bin++, column++) {
            const [estimate, error, lasso, refit] = [fit.estimate, fit.error, fit.lasso, fit.refit].map(
              (values) => values[column],
            );
            kernels.add({
              source,
              target,
              group,
              lag: secondsOf(bin + 0.5, width),
              estimate,
              error,
              lasso,
              refit,
            });
          }
        }
        if (from === to) continue;
        edges.add({
          source,
          target,
          group,
          directed: true,
          weight: fit.weight[from],
          score: Math.abs(fit.z[from]),
          p: fit.p[from],
          q: q[to][from],
          significant: reported(from, to),
          lag: Math.round(fit.lag[from] * 1e12) / 1e12,
          error: fit.weightError[from],
          integral: Number.isNaN(fit.p[from]) ? null : integral(fit.estimate, from),
          lasso: integral(fit.lasso, from),
          refit: integral(fit.refit, from),
          caution:
            artefacts[to][from] ?? (excitesAtOnce(from, to) && excitesAtOnce(to, from) ? 'synchrony' : null),
        });
      }
      const { refit } = fits[from];
      units.add({
        unit: source,
        group,
        spikes: spikes[from],
        rate: spikes[from] / seconds,
        spontaneous: (spikes[from] - dotAt(refit, 0, exposures, 0, refit.length)) / seconds,
        self: integral(refit, from),
        inputs: sum(names.keys(), (other) => Number(reported(other, from))),
        outputs: sum(names.keys(), (other) => Number(reported(from, other))),
      });
    }
  }
  return { edges: edges.finish(), kernels: kernels.finish(), units: units.finish() };
}
