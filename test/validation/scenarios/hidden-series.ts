/** Autoregressions with hidden series (Foti et al., 2016, §6.1), and their spectra. */
import { range } from 'd3-array';
import type { Spectra } from '../../../analysis/methods/spectral-graph/periodogram.ts';
import { bandFolds, periodogram, spectraOf } from '../../../analysis/methods/spectral-graph/periodogram.ts';
import type { Random } from '../../../analysis/numerics/random.ts';
import { fitBaseline } from '../../../analysis/series/baseline.ts';
import { sessionOfRuns, simulateProcess, spectralRadius } from './autoregressive.ts';
import type { Process, Term } from './autoregressive.ts';

/** Two parents of ±0.5 for each series. */
export function observedLinks(series: number, random: Random): Term[] {
  return range(series).flatMap((target) =>
    random
      .shuffle(range(series).toSpliced(target, 1))
      .slice(0, 2)
      .map((source) => ({ source, target, lag: 1, weight: random.integer(2) ? 0.5 : -0.5 })),
  );
}

/** Scaled to a spectral radius of 0.9. */
export function withHidden(links: Term[], series: number, hidden: number, random: Random): Process {
  const terms = [
    ...links,
    ...range(series + hidden).map((at) => ({
      source: at,
      target: at,
      lag: 1,
      weight: at < series ? 0.2 : random.normal(),
    })),
    ...range(series, series + hidden).flatMap((source) =>
      random
        .shuffle(range(series))
        .slice(Math.round(series / 5))
        .map((target) => ({ source, target, lag: 1, weight: Math.SQRT2 * random.normal() })),
    ),
  ];
  const scale = 0.9 / spectralRadius({ series: series + hidden, terms });
  return { series: series + hidden, terms: terms.map((term) => ({ ...term, weight: scale * term.weight })) };
}

/** The support of A + A′ + A′A: two parents of one child are linked too. */
export function moralGraph(links: Term[], series: number) {
  const graph = new Uint8Array(series * series);
  for (const { source, target } of links) {
    for (const other of [
      target,
      ...links.flatMap((link) => (link.target === target && link.source !== source ? link.source : [])),
    ])
      graph[source * series + other] = graph[other * series + source] = 1;
  }
  return graph;
}

export const observedRuns = (process: Process, series: number, runs: number, steps: number, random: Random) =>
  range(runs).map(() =>
    simulateProcess(process, steps, random).filter((_, cell) => cell % process.series < series),
  );

export function spectraOfRuns(runs: Float64Array[], series: number, bands: number): Spectra {
  const bins = runs[0].length / series;
  const [signal] = sessionOfRuns(runs, series).signals ?? [];
  const source = {
    bin: 1,
    stretches: runs.map((_, run) => ({ start: run * bins, bins, stratum: 0 })),
    from: { signal },
  };
  const sums = periodogram(
    { samples: 128, count: 62 },
    { ...source, baseline: fitBaseline(source, { stimulus: false, driftBins: Infinity }) },
  );
  const cut = [...Map.groupBy(range(62), (place) => Math.floor((place * bands) / 62)).values()];
  return spectraOf(bandFolds([sums], series, cut), [0], series, 1e-3);
}
