import { max, range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { closeTo } from '../../../test/close-to.ts';
import { analyse } from '../../../test/validation/check.ts';
import { sessionOfRuns, simulateProcess } from '../../../test/validation/scenarios/autoregressive.ts';
import {
  observedLinks,
  observedRuns,
  spectraOfRuns,
  withHidden,
} from '../../../test/validation/scenarios/hidden-series.ts';
import { reportedEdges } from '../../../test/validation/scenarios/networks.ts';
import { delayed, steadyNetwork } from '../../../test/validation/scenarios/spike-networks.ts';
import { where } from '../../contract/table.ts';
import { dotAt } from '../../numerics/gram.ts';
import { eigenvalues, mapEigenvalues } from '../../numerics/hermitian.ts';
import { Random } from '../../numerics/random.ts';
import { spectralGraph } from './index.ts';
import { entryNorms, solve } from './solve.ts';
import type { Penalty, State } from './solve.ts';

const random = new Random(1);

describe('the solver', () => {
  const [SIZE, BLOCK] = [6, 72];
  const groups = range(2).map(() =>
    spectraOfRuns(
      observedRuns(withHidden(observedLinks(SIZE, random), SIZE, 1, random), SIZE, 3, 256, random),
      SIZE,
      3,
    ),
  );
  const { matrices } = groups[0];
  const fit = (penalty: Partial<Penalty>, spectra = groups.slice(0, 1), start?: State) =>
    solve(
      spectra,
      SIZE,
      { sparsity: 0.3, sharing: 0, trace: 0.25, ...penalty },
      { tolerance: 1e-10, mostSteps: 20_000, start },
    );
  const bandsOf = (values: Float64Array) =>
    range(0, values.length, BLOCK).map((first) => values.subarray(first, first + BLOCK));
  const inverses = (values: Float64Array) => {
    const copy = values.slice();
    for (const band of bandsOf(copy)) mapEigenvalues(band, SIZE, (value) => 1 / value);
    return copy;
  };
  const isDiagonal = (cell: number) => cell % BLOCK < 36 && (cell % BLOCK) % 7 === 0;

  it('meets the conditions for an optimum', () => {
    const { sparse, lowRank, ranks } = fit({});
    const slopes = inverses(sparse.map((entry, at) => entry - lowRank[at])).map(
      (entry, at) => matrices[at] - entry,
    );
    const [norms, edges] = [slopes, sparse].map((values) => entryNorms(values, 1, SIZE));
    expect([ranks.some(Boolean), edges.includes(0), edges.filter(Boolean).length > SIZE]).toEqual([
      true,
      true,
      true,
    ]);
    for (const [cell, norm] of norms.entries()) {
      if (edges[cell] > 0) expect(norm).toBeCloseTo(isDiagonal(cell) ? 0 : 0.15, 6);
      else expect(norm).toBeLessThan(0.15);
    }
    const slack = slopes.map((slope, at) => 0.25 * Number(isDiagonal(at)) - slope);
    for (const band of bandsOf(slack)) expect(eigenvalues(band, SIZE).at(-1)).toBeGreaterThan(-1e-6);
    expect(dotAt(slack, 0, lowRank, 0, slack.length)).toBeCloseTo(0, 6);
  });

  it('is Sglasso at a huge λ_L, which runs from the inverse spectrum to its diagonal', () => {
    expect([...fit({ trace: 100 }).sparse]).toEqual(closeTo([...fit({ trace: Infinity }).sparse], 6));
    expect([...fit({ trace: Infinity, sparsity: 0 }).sparse]).toEqual(closeTo([...inverses(matrices)], 5));
    const largest = Number(max(entryNorms(matrices, 1, SIZE).filter((_, cell) => !isDiagonal(cell))));
    expect([...fit({ trace: Infinity, sparsity: 2.001 * largest }).sparse]).toEqual(
      closeTo(
        [...matrices].map((entry, at) => (isDiagonal(at) ? 1 / entry : 0)),
        6,
      ),
    );
  });

  it('is the separate fits without sharing, and shares its zeros with nothing else', () => {
    expect([...fit({}, groups).sparse]).toEqual(
      closeTo(
        groups.flatMap((own) => [...fit({}, [own]).sparse]),
        5,
      ),
    );
    const zeros = [...entryNorms(fit({ sharing: 1 }, groups).sparse, 2, SIZE)].map((norm) => norm === 0);
    expect([zeros.includes(true), ...zeros.slice(0, 36)]).toEqual([true, ...zeros.slice(36)]);
  });

  it('has an optimum that depends neither on μ nor on a channel’s delay', () => {
    const { state, sparse } = fit({});
    expect([...fit({}, undefined, { ...state, step: 37 }).sparse]).toEqual(closeTo([...sparse], 5));
    const turned = matrices.slice();
    for (const [band, own] of bandsOf(turned).entries()) {
      for (const [cell, angle] of range(1, SIZE).flatMap((other) => [
        [other, band + 1],
        [other * SIZE, -band - 1],
      ]))
        [own[cell], own[36 + cell]] = [
          own[cell] * Math.cos(angle) - own[36 + cell] * Math.sin(angle),
          own[cell] * Math.sin(angle) + own[36 + cell] * Math.cos(angle),
        ];
    }
    expect([...entryNorms(fit({}, [{ ...groups[0], matrices: turned }]).sparse, 1, SIZE)]).toEqual(
      closeTo([...entryNorms(sparse, 1, SIZE)], 5),
    );
  });
});

it('measures the coherence b²/(1 + b²) of a delayed copy', async () => {
  const session = sessionOfRuns(
    [simulateProcess({ series: 2, terms: [{ source: 0, target: 1, lag: 1, weight: 1 }] }, 30_000, random)],
    2,
  );
  const { coherence } = (
    await analyse(spectralGraph, session, { bin: 1, length: 64, bands: 15, hidden: false, sparsity: 0 })
  ).tables;
  for (const value of [...coherence.ordinary, ...coherence.partial])
    expect(Math.abs(Number(value) - 0.5)).toBeLessThan(0.07);
});

it.each(['bic', 'held-out'])(
  'sees past a shared reference to the one coupled pair, tuning by %s',
  async (criterion) => {
    const terms = [
      ...range(12).map((target) => ({ source: 12, target, lag: 1, weight: 1 })),
      { source: 0, target: 1, lag: 2, weight: 0.6 },
      { source: 12, target: 1, lag: 3, weight: -0.6 },
    ];
    const session = sessionOfRuns(observedRuns({ series: 13, terms }, 12, 1, 12_000, random), 12);
    const result = await analyse(spectralGraph, session, {
      bin: 1,
      length: 64,
      bands: 10,
      criterion,
      resamples: 4,
    });
    const { weight, sparse } = result.tables.edges;
    expect(reportedEdges(result).slice(0, criterion === 'bic' ? undefined : 1)).toEqual(['c0 + c1']);
    expect(max((weight as Float64Array).subarray(1))).toBeLessThan(Number(weight[0]) / 5);
    expect([...sparse].filter(Boolean).length).toBeGreaterThan(50);
  },
);

it('finds a coupled pair among spikes', async () => {
  const result = await analyse(
    spectralGraph,
    steadyNetwork([10, 10, 10, 10], [delayed(0, 1, 0.4)], 300, random),
    { resamples: 4 },
  );
  expect(reportedEdges(result)).toEqual(['u01 + u02']);
  expect(where(result.tables.edges, { significant: true }).peak[0]).toBeLessThan(40);
});
