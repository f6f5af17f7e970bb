import { maxIndex, range, sum } from 'd3-array';
import { TableBuilder } from '../../contract/table.ts';
import { allPairs } from '../../numerics/covariance.ts';
import { hermitianEigen } from '../../numerics/hermitian.ts';
import { beyondChance } from '../../selection/chance.ts';
import { selectionOf } from '../../selection/stability.ts';
import type { Folded } from '../../series/folds.ts';
import { TABLES } from './declaration.ts';
import type { Parameters, SpectralTables } from './declaration.ts';
import type { Spectra } from './periodogram.ts';
import { entryNorms } from './solve.ts';
import type { Fit } from './solve.ts';
import { coherenceAt, edgeWeights } from './tuning.ts';
import type { Path } from './tuning.ts';

interface Fitted {
  groups: readonly Folded[];
  /** Each band's frequency. */
  centres: number[];
  spectra: Spectra[];
  paths: Path[];
  best: Path['best'];
  fit: Fit;
  refits: Float32Array[];
  chance: number;
}

const MOST_PAIRS_IN_FULL = 2100;

export function tabulate(
  { groups, centres, spectra, paths, best, fit, refits, chance }: Fitted,
  parameters: Parameters,
): SpectralTables {
  const { members } = groups[0];
  const [size, area] = [members.length, members.length ** 2];
  const [weights, strengths] = [edgeWeights, entryNorms].map((measure) =>
    measure(fit.sparse, groups.length, size),
  );
  const sparse = paths.find((path) => path.best.trace === Infinity)?.best.weights;
  const separate =
    groups.length > 1
      ? paths.find((path) => path.best.sharing === 0 && path.best.trace === best.trace)?.best.weights
      : undefined;
  const [edges, coherence] = [new TableBuilder(TABLES.edges), new TableBuilder(TABLES.coherence)];
  const [sources, loadings] = [new TableBuilder(TABLES.sources), new TableBuilder(TABLES.loadings)];
  const pairs = allPairs(size);
  for (const [place, { group }] of groups.entries()) {
    const firstOf = (band: number): number => 2 * area * (place * centres.length + band);
    // The penalty shrinks strong edges, and pairs two steps apart make up for it with weights below what chance gives.
    const threshold = 1 / Math.sqrt(spectra[place].samples);
    const overThreshold = (weight?: number): number | undefined =>
      weight && (weight > threshold ? weight : 0);
    for (const [row, column] of pairs) {
      const [cell, ends] = [
        row * size + column,
        { source: members[row].name, target: members[column].name, group },
      ];
      const at = place * area + cell;
      const partials = centres.map((_, band) => coherenceAt(fit.sparse, firstOf(band), size, cell));
      edges.addSome({
        ...ends,
        ...beyondChance(
          selectionOf(
            weights[at],
            refits.map((again) => again[at]),
            parameters,
            threshold,
          ),
          chance,
        ),
        directed: false,
        strength: strengths[at],
        peak: weights[at] > 0 ? centres[maxIndex(partials)] : null,
        sparse: overThreshold(sparse?.[at]),
        separate: overThreshold(separate?.[at]),
      });
      for (const [band, frequency] of weights[at] > 0 || pairs.length <= MOST_PAIRS_IN_FULL
        ? centres.entries()
        : [])
        coherence.add({
          ...ends,
          frequency,
          partial: partials[band],
          ordinary:
            coherenceAt(spectra[place].matrices, 2 * area * band, size, cell) * (1 + parameters.ridge) ** 2,
        });
    }
    const shares = new Float64Array(size);
    for (const [band, frequency] of centres.entries()) {
      const rank = fit.ranks[place * centres.length + band];
      const { values, real, imaginary } = hermitianEigen(
        fit.lowRank.subarray(firstOf(band), firstOf(band + 1)),
        size,
      );
      const [first, second, third] = range(3).map((order) => (order < rank ? values[order] : 0));
      sources.add({ group, frequency, rank, first, second, third, samples: spectra[place].samples });
      for (let at = 0; at < size && rank > 0; at++) shares[at] += real[at] ** 2 + imaginary[at] ** 2;
    }
    for (const [at, { name }] of members.entries())
      loadings.add({ unit: name, group, loading: shares[at] / sum(shares) || 0 });
  }
  const [tuning, residuals] = [new TableBuilder(TABLES.tuning), new TableBuilder(TABLES.residuals)];
  for (const path of paths) {
    for (const point of path.points)
      tuning.add({
        ...point,
        trace: point.trace < Infinity ? point.trace : null,
        chosen: path.best === best && point.sparsity === best.sparsity,
      });
  }
  for (const [step, [primal, dual]] of fit.residuals.entries())
    residuals.add({ step: step + 1, primal, dual });
  return {
    edges: edges.finish(),
    coherence: coherence.finish(),
    sources: sources.finish(),
    loadings: loadings.finish(),
    tuning: tuning.finish(),
    residuals: residuals.finish(),
  };
}
