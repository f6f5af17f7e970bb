import { mean } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { chain, countSession, graphSampler } from '../../../../test/planted-counts.ts';
import type { PlantedEdge } from '../../../../test/planted-counts.ts';
import { runAnalysis } from '../../../contract/run.ts';
import { rowsOf, where } from '../../../contract/table.ts';
import type { Table } from '../../../contract/table.ts';
import { mergeIntervals } from '../../../data/intervals.ts';
import { selectData } from '../../../data/select.ts';
import type { Selection } from '../../../data/select.ts';
import { createUnit } from '../../../data/session.ts';
import type { Session } from '../../../data/session.ts';
import { Random } from '../../../numerics/random.ts';
import { simulateExample } from '../../../simulate/example.ts';
import { fanoFactor } from '../counts.ts';
import { poissonLognormal } from '../index.ts';
import { stepThresholds } from './select-graph.ts';
import { edgeZScores } from './standard-errors.ts';
import { penaltySteps } from '../steps.ts';
import { fitLatent, startingFit } from './variational-em.ts';
import type { Counts } from '../counts.ts';

const EXACT = { tolerance: 1e-9, iterations: 20_000 };

const run = (sessions: Session[], parameters = {}, selection: Selection = {}) =>
  runAnalysis(poissonLognormal, selectData(sessions, selection), {
    parameters: { fit: 'quick', ...parameters },
  });
const names = (edges: Table) => rowsOf(edges).map(({ source, target }) => `${source}-${target}`);
const found = ({ tables }: { tables: Record<string, Table> }) =>
  names(where(tables.edges, { significant: true }));

function lognormalSession(units: number, trials: number, edges: PlantedEdge[], random: Random, rate = 15) {
  const gains = graphSampler(units, edges, random);
  return countSession(
    { trials, length: 1, rates: () => gains().map((gain) => rate * Math.exp(0.4 * gain)) },
    random,
  );
}

function lognormalCounts(units: number, trials: number, edges: PlantedEdge[], random: Random): Counts {
  const rows = Array.from({ length: trials }, graphSampler(units, edges, random));
  const values = new Float64Array(units * trials).map((_, at) =>
    random.poisson(8 * Math.exp(0.5 * rows[at % trials][Math.floor(at / trials)])),
  );
  return { units, strata: rows.map(() => 0), values };
}

describe('by hand', () => {
  it('measures the Fano factor within strata, passing over one with no spikes', () => {
    // (1 + 1)/2 + (9 + 9)/5 on 2 degrees of freedom.
    const counts = { units: 1, strata: [0, 0, 1, 1, 2, 2], values: Float64Array.of(1, 3, 2, 8, 0, 0) };
    expect(fanoFactor(counts)).toEqual({ fano: expect.closeTo(2.3, 12), standardError: 1 });
  });

  it('lowers the threshold of a step that has edges', () => {
    const steps = [0, 0, 0, 0, 1, 1, 1, 1];
    const thresholds = stepThresholds(
      steps,
      steps.map((_, pair) => pair === 0),
      100,
    );
    expect(thresholds[0] ** 2).toBeCloseTo(Math.log(100) + 2 * Math.log(4 / 1.5), 12);
    expect(thresholds[1] ** 2).toBeCloseTo(Math.log(100) + 2 * Math.log(5 / 0.5), 12);
  });

  it('gives a correlation seen without noise the standard error (1 − ρ²)/√n', () => {
    const fit = {
      ...startingFit({ units: 2, strata: [], values: new Float64Array(0) }),
      covariance: Float64Array.of(1, 0.6, 0.6, 1),
      precision: Float64Array.of(1, -0.6, -0.6, 1).map((entry) => entry / 0.64),
      posterior: new Float64Array(4),
    };
    expect(edgeZScores(fit, 2, [[0, 1]], 100)[0]).toBeCloseTo(0.6 / (0.64 / 10), 9);
  });

  it('sorts pairs by distance, by area or not at all', () => {
    const unit = (x: number | null, area: string | null) =>
      createUnit('', new Float64Array(0), { area, position: x === null ? null : { x, y: 0, z: null } });
    const units = [unit(0, 'A'), unit(0, 'A'), unit(null, 'A'), unit(30, 'B')];
    expect(penaltySteps(units, 'auto')).toEqual({
      labels: ['≤ 0 µm', 'Distance unknown', 'Between areas'],
      centres: [0, NaN, NaN],
      steps: [0, 1, 2, 1, 2, 2],
      distances: [0, NaN, 30, NaN, 30, NaN],
    });
    expect(penaltySteps(units, 'area').labels).toEqual(['Same area', 'Between areas']);
    expect(penaltySteps(units, 'none').labels).toEqual(['All pairs']);
    const line = Array.from({ length: 16 }, (_, place) => unit(100 * place, null));
    // Of 120 pairs, 16 − k are k places apart: the 30th, 60th and 90th are 3, 5 and 8 apart.
    expect(penaltySteps(line, 'auto').labels).toEqual([
      '≤ 300 µm',
      '300–500 µm',
      '500–800 µm',
      '800–1500 µm',
    ]);
  });
});

describe('the variational fit', () => {
  it('understates the spread by less than a tenth of the exact maximum likelihood for one unit, found by quadrature', () => {
    const counts = lognormalCounts(1, 1000, [], new Random(1));
    const tallies = [...Map.groupBy(counts.values, (count) => count)];
    const nodes = Array.from({ length: 61 }, (_, node) => (node - 30) / 6);
    const logLikelihood = (centre: number, spread: number) =>
      tallies.reduce((total, [count, trials]) => {
        const density = (z: number) =>
          Math.exp(count * (centre + spread * z) - Math.exp(centre + spread * z) - z ** 2 / 2);
        return total + trials.length * Math.log(nodes.reduce((sum, z) => sum + density(z), 0));
      }, 0);
    let best = { spread: NaN, value: -Infinity };
    for (let spread = 0.4; spread < 0.6; spread += 0.004) {
      for (let centre = 1.95; centre < 2.2; centre += 0.01) {
        const value = logLikelihood(centre, spread);
        if (value > best.value) best = { spread, value };
      }
    }
    const fit = fitLatent(counts, new Float64Array(1), startingFit(counts), EXACT);
    // A variational posterior is narrower than the true one.
    const ratio = Math.sqrt(fit.covariance[0]) / best.spread;
    expect(ratio).toBeGreaterThan(0.9);
    expect(ratio).toBeLessThan(1);
  });

  it('ends where the slope in every log gain is zero', () => {
    const counts = lognormalCounts(3, 60, chain(3, 0.5), new Random(2));
    const { gains, precision, converged } = fitLatent(
      counts,
      new Float64Array(9).fill(0.01),
      startingFit(counts),
      EXACT,
    );
    expect(converged).toBe(true);
    for (let unit = 0; unit < 3; unit++) {
      const own = (values: Float64Array, which = unit) => values.subarray(which * 60, (which + 1) * 60);
      const baseline = Number(mean(own(counts.values))) / Number(mean(own(gains), Math.exp));
      for (const [trial, count] of own(counts.values).entries()) {
        const pull = [0, 1, 2].reduce(
          (sum, other) => sum + precision[unit * 3 + other] * own(gains, other)[trial],
          0,
        );
        expect(count - baseline * Math.exp(own(gains)[trial])).toBeCloseTo(pull, 5);
      }
    }
  });
});

describe('on simulated counts', () => {
  it('reports an edge in fewer than 5% of data sets that have none', async () => {
    const random = new Random(3);
    let withEdge = 0;
    for (let set = 0; set < 100; set++)
      withEdge += Math.sign(found(await run([lognormalSession(12, 80, [], random)])).length);
    expect(withEdge).toBeLessThanOrEqual(5);
  });

  it('recovers a chain and its strength through Poisson noise, with no edge across a link', async () => {
    const result = await run([lognormalSession(5, 3000, chain(5, 0.45), new Random(4), 5)]);
    expect(found(result)).toEqual(['u0-u1', 'u1-u2', 'u2-u3', 'u3-u4']);
    const edges = rowsOf(where(result.tables.edges, { significant: true }));
    expect(mean(edges, (edge) => Number(edge.weight))).toBeCloseTo(0.45, 1);
    expect(mean(edges, (edge) => Number(edge.countCorrelation))).toBeLessThan(0.35);
    for (const { p, q, score, significant } of rowsOf(result.tables.edges)) {
      expect([p, q, Number(score) > 1]).toEqual([null, null, significant]);
    }
  });

  it('does not take shared tuning for coupling', async () => {
    const random = new Random(5);
    const rates = (trial: number) =>
      [0, 1, 2].map(() => (trial % 2 ? 30 : 8) * Math.exp(0.4 * random.normal()));
    const session = countSession(
      { trials: 200, length: 1, rates, condition: (trial) => 'AB'[trial % 2] },
      random,
    );
    expect(found(await run([session]))).toEqual([]);
    session.trialTables[0].columns = [];
    expect(found(await run([session]))).not.toEqual([]);
  });

  it('warns of drift, which blocks then remove', async () => {
    const random = new Random(6);
    const rates = (trial: number) => [0, 1, 2].map(() => 8 * Math.exp(trial / 120 + 0.3 * random.normal()));
    const session = countSession({ trials: 200, length: 1, rates }, random);
    expect((await run([session], { driftBlocks: 1 })).warnings.join()).toMatch(/3 of 3 units drift/);
    expect(found(await run([session]))).toEqual([]);
  });

  it('finds the planted gain edges of the example on every day', async () => {
    const { sessions, truth } = simulateExample(1);
    const { edges, steps } = (await run(sessions)).tables;
    for (const { name: group } of sessions) {
      const reported = where(edges, { group, significant: true });
      const signs = new Map(
        names(reported).map((pair, row) => [pair, Math.sign(Number(reported.weight[row]))]),
      );
      const planted = truth['gain-edges'];
      expect(names(planted).map((pair) => signs.get(pair))).toEqual(
        Array.from(planted.weight as Float64Array, Math.sign),
      );
      // The example's fast couplings link counts too.
      expect(
        names(reported).filter((pair) => !names(truth['count-edges']).includes(pair)).length,
      ).toBeLessThanOrEqual(2);
      const thresholds = where(steps, { group }).threshold as Float64Array;
      expect(thresholds[0]).toBe(Math.min(...thresholds));
    }
  });
});

describe('on awkward data', () => {
  it('says "too little data" of 6 trials of 50 units that seldom fire', async () => {
    const session = countSession({ trials: 6, length: 1, rates: () => Array(50).fill(0.4) }, new Random(7));
    const result = await run([session]);
    expect(result.summary).toMatch(/^Too little data/);
    const focus = { group: null, unit: 'u0', pair: null };
    expect(poissonLognormal.charts({ ...result, slices: selectData([session]).slices, focus })).toEqual([]);
  });

  it('names silent, clockwork and briefly observed units, and fits the rest without trials', async () => {
    const session = lognormalSession(2, 300, chain(2, 0.7), new Random(8));
    session.units.push(
      createUnit('silent', new Float64Array(0)),
      createUnit(
        'clock',
        Float64Array.from({ length: 3000 }, (_, spike) => spike / 10),
      ),
      { ...session.units[0], name: 'brief', observed: mergeIntervals([[0, 30]]) },
    );
    const result = await run([session], { piece: 1 }, { trials: 'none' });
    expect(result.tables.excluded.unit).toEqual(['silent', 'brief', 'clock']);
    expect(found(result)).toEqual(['u0-u1']);
  });

  it('keeps units that share one gain connected, and says that the pairs are uncertain', async () => {
    const random = new Random(10);
    const rates = () => Array(5).fill(6 * Math.exp(0.4 * random.normal()));
    const result = await run([countSession({ trials: 150, length: 1, rates }, random)]);
    expect(Math.min(...(result.tables.edges.rateCorrelation as Float64Array))).toBeGreaterThan(0.5);
    expect(result.warnings.join()).toMatch(/vary almost as one/);
  });

  it('says when two units share spikes', async () => {
    const session = lognormalSession(2, 200, [], new Random(9));
    session.units.push({ ...session.units[0], name: 'copy' });
    const result = await run([session]);
    expect(result.warnings.join()).toMatch(/u0–copy are more correlated than varying rates can explain/);
    expect([...result.tables.edges.weight].every((weight) => Math.abs(Number(weight)) < 1)).toBe(true);
  });
});
