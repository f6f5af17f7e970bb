import { mean, range, sum } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../../test/validation/check.ts';
import { coupledSession } from '../../../test/validation/scenarios/coupled-units.ts';
import { stimulatedNetwork } from '../../../test/validation/scenarios/networks.ts';
import { BINS, whiskerModel, whiskerSession } from '../../../test/validation/scenarios/whisker-pairs.ts';
import { rowsOf, where } from '../../contract/table.ts';
import type { Session } from '../../data/session.ts';
import { tents } from '../../glm/basis.ts';
import { Belief } from '../../glm/belief.ts';
import { designOf } from '../../glm/design.ts';
import { FAMILIES } from '../../glm/family.ts';
import { Glm } from '../../glm/model.ts';
import { Random } from '../../numerics/random.ts';
import { simulatedSession, trialsAround } from '../../simulate/recording.ts';
import { observe, trackEffects } from './adaptive.ts';
import { cyclesOf } from './cycles.ts';
import type { EventTables } from './declaration.ts';
import { decodeTrials, sourcesOf } from './decode.ts';
import { simultaneousEvents } from './index.ts';
import { historyKernels, SIMULATORS } from './simulate.ts';
import { weightedKernels } from './measures.ts';
import { PatternModel } from './model.ts';
import { encode, patternName, spikesOf, sumOver, synchronyOf } from './patterns.ts';
import { screenPairs } from './screen.ts';
import { lagTerms } from './stimulus.ts';

const closeTo = (values: ArrayLike<number>, digits: number) =>
  Array.from(values, (value) => expect.closeTo(value, digits));

async function fit(session: Session, parameters = {}) {
  const result = await analyse(simultaneousEvents, session, parameters);
  return { ...result, ...(result.tables as EventTables) };
}

it('codes patterns as Table 2.1 does, and back', () => {
  const patterns = encode([Float64Array.of(0, 1, 0, 2), Float64Array.of(0, 0, 1, 1)]);
  expect([...patterns].map((pattern) => patternName(pattern, 2))).toEqual(['00', '10', '01', '11']);
  expect([...spikesOf(patterns, 1)]).toEqual([0, 0, 1, 1]);
});

it('has the closed form for constants alone', () => {
  const patterns = Uint8Array.from([900, 50, 40, 10].flatMap((count, pattern) => Array(count).fill(pattern)));
  const design = designOf(1000, [{ basis: tents([0], 1000, false), runs: Int32Array.of(0, 0, 1000) }]);
  const model = new PatternModel(patterns, [design, design, design], 0);
  const { coefficients, covariance } = model.fit();
  expect(model.logOdds(coefficients).map(([value]) => value)).toEqual(
    closeTo([-2.8904, -3.1135, -4.4998], 4),
  );
  expect([coefficients[2], covariance[8]]).toEqual(closeTo([1.5041, 1 / 900 + 1 / 50 + 1 / 40 + 1 / 10], 3));
  const [first, second, both] = sumOver('supersets', model.chances(coefficients)).map(([value]) => value);
  expect(Object.values(synchronyOf(first, second, both))).toEqual(closeTo([0.1932, 0.1352], 4));
});

describe('the model of a simulated pair', () => {
  const {
    layout,
    fit: full,
    truth,
    setting,
    stimulus,
  } = whiskerModel({ trials: 12, effects: { 3: [0.5, 1] } }, new Random(1));
  const { model } = layout;

  it('fits each pattern’s count, near the true coefficients', () => {
    const counts = [1, 2, 3].map((pattern) => model.patterns.filter((own) => own === pattern).length);
    expect(model.chances(full.coefficients).map((own) => sum(own))).toEqual(closeTo(counts, 3));
    for (const [column, value] of truth.entries())
      expect(Math.abs(full.coefficients[column] - value)).toBeLessThan(
        3.5 * Math.sqrt(full.covariance[column * (truth.length + 1)]),
      );
  });

  it('has the information of finite differences', () => {
    const information = model.informationAt(truth);
    const slopes = (by: number) => model.slopeAt(truth.with(1, truth[1] + by)).gradient;
    const [above, below] = [slopes(1e-5), slopes(-1e-5)];
    for (const row of range(1, truth.length))
      expect(information[row * truth.length + 1]).toBeCloseTo((below[row] - above[row]) / 2e-5, 3);
  });

  it('is logistic regression for one unit', () => {
    const [spikes, { design }] = [spikesOf(model.patterns, 0), layout.parts[0]];
    expect([...new PatternModel(spikes, [design], 0).fit().coefficients]).toEqual(
      closeTo(new Glm(design, Float64Array.from(spikes), FAMILIES.bernoulli, 0).fit().coefficients, 6),
    );
  });

  it('has the single spike’s kernel as γ when there are no coincidences', () => {
    expect([...weightedKernels(layout, full.coefficients, [30, 20, 0])[1][0]]).toEqual(
      closeTo(historyKernels(layout, full.coefficients)[1][0], 12),
    );
  });

  it('decodes as two Bernoulli units do, when it has no interaction', () => {
    const { independent } = sourcesOf(layout, full, setting.training);
    const apart = [0, 1].map((unit) => ({
      patterns: spikesOf(independent.patterns, unit),
      odds: [independent.odds[unit]],
      slopes: [independent.slopes[unit]],
    }));
    const [joint, separate] = [[independent], apart].map((sources) =>
      decodeTrials(sources, range(0, 12 * BINS, BINS), stimulus, 0.01, 'exact'),
    );
    expect([...joint]).toEqual(closeTo(separate, 4));
  });
});

it.each([
  ['exact', 0.2, 0.16],
  ['approximate', 0.25, 0.25],
] as const)('makes the %s filter’s step by hand', (likelihood, chance, information) => {
  const belief = new Belief({
    size: 1,
    transition: Float64Array.of(1),
    noise: Float64Array.of(0),
    prior: Float64Array.of(2),
  });
  observe(
    belief,
    [{ patterns: Uint8Array.of(1), odds: [Float32Array.of(0.25)], slopes: [Float64Array.of(1)] }],
    [0],
    0,
    likelihood,
  );
  const variance = 1 / (1 / 2 + information);
  expect([...belief.covariance, ...belief.mean]).toEqual(closeTo([variance, variance * (1 - chance)], 12));
});

it('tracks an interaction that drifts', () => {
  const draw = SIMULATORS.categorical(new Random(1));
  const patterns = Uint8Array.from(range(200_000), (row) => {
    const odds = Float64Array.of(0.1, 0.1, 0.01 * Math.exp(row / 100_000 - 1));
    return draw(
      odds.map((own) => own / (1 + sum(odds))),
      NaN,
    );
  });
  const { means } = trackEffects(
    { patterns, odds: [0.1, 0.1, 0.01].map((odds) => new Float32Array(200_000).fill(odds)) },
    range(0, 200_001, 5000),
    'exact',
  );
  for (const step of [4, 20, 35])
    expect(Math.abs(means[3 * step + 2] - ((step + 0.5) / 20 - 1))).toBeLessThan(0.25);
});

it.each(Object.keys(SIMULATORS) as (keyof typeof SIMULATORS)[])(
  '%s draws each pattern with its chance, even where that is high',
  (name) => {
    const [draw, chances] = [
      SIMULATORS[name](new Random(1)),
      [Float64Array.of(0.3, 0.15, 0.25), Float64Array.of(0.02, 0.05, 0.01)],
    ];
    const drawn = range(100_000).map((row) => draw(chances[row % 2], sum(chances[row % 2])));
    for (const [kind, own] of chances.entries())
      for (const [place, chance] of own.entries())
        expect(
          Math.abs(
            Number(
              mean(drawn, (pattern, row) => (row % 2 === kind ? Number(pattern === place + 1) : undefined)),
            ) - chance,
          ),
        ).toBeLessThan(4 * Math.sqrt(chance / 50_000));
  },
);

describe('the analysis', () => {
  it('finds no synchrony among independent units that share a stimulus, as a constant baseline does', async () => {
    const { session } = stimulatedNetwork({ units: 4, trials: 100, edges: 0 }, new Random(1));
    const [usual, constant] = [
      await fit(session, { bin: 0.005, longest: 5 }),
      await fit(session, { bin: 0.005, longest: 5, baseline: 'constant' }),
    ];
    expect(usual.edges.significant).not.toContain(true);
    expect(constant.edges.significant).toContain(true);
  });

  it('screens out the one pair that is synchronous for a moment, and says when', async () => {
    const random = new Random(1);
    const shared = range(60).flatMap((trial) =>
      range(random.poisson(1.5)).map(() => trial + 0.55 + 0.1 * random.uniform()),
    );
    const trains = range(6).map((unit) =>
      Float64Array.of(
        ...range(1500).map(() => 60 * random.uniform()),
        ...(unit % 3 === 1 ? shared : []),
      ).sort(),
    );
    const { edges } = await fit(simulatedSession(trains, 60, { trials: trialsAround(range(60), [0, 1]) }), {
      bin: 0.002,
      longest: 5,
      fdr: 0.01,
    });
    expect(rowsOf(where(edges, { significant: true }))).toMatchObject([
      { source: 'u02', target: 'u05', time: expect.closeTo(0.6, 0.7), caution: null },
    ]);
    expect(edges.caution).toContain('screened only');
  });

  it('chooses the true orders, and takes the stimulus from a channel', async () => {
    const { members, edges, decoded } = await fit(
      whiskerSession({ trials: 20, effects: { 3: [0, 1.5] } }, new Random(1)),
      { stimulus: 'whisker', longest: 12 },
    );
    expect(Math.max(...members.history, ...members.stimulus)).toBeLessThanOrEqual(5);
    expect(edges.variesP[0]).toBeLessThan(0.01);
    expect(
      mean(decoded.smoothed, (value, row) => (decoded.stimulus[row] > 0.8 ? value : undefined)),
    ).toBeGreaterThan(0.3);
  });

  it('does not depend on the resting level of the channel', async () => {
    const session = whiskerSession({ trials: 6 }, new Random(1));
    const raised = {
      ...session,
      signals: session.signals?.map((signal) => ({
        ...signal,
        channels: [{ ...signal.channels[0], offset: 5 }],
      })),
    };
    const [usual, moved] = await Promise.all(
      [session, raised].map((own) => fit(own, { stimulus: 'whisker', order: 2, period: 0.125 })),
    );
    expect([...moved.patterns.modulation]).toEqual(closeTo(usual.patterns.modulation, 4));
    expect(cyclesOf(moved.decoded.time, moved.decoded.stimulus, 0.125)?.cycles).toHaveLength(16);
  });

  it('gives only the screen’s test when the lags miss the response', async () => {
    const session = whiskerSession(
      { trials: 20, velocity: 80, effects: { 1: [-4, 2.5], 2: [-4, 2.5] } },
      new Random(1),
    );
    const { edges, patterns, warnings } = await fit(session, { pulses: '-0.4', order: 2 });
    expect([edges.caution, patterns.p[2]]).toEqual([['screened only'], NaN]);
    expect(warnings.join()).toContain('miss part of the response');
  });

  it('expects as many coincidences from a brief response when chances are kept in blocks', async () => {
    const { setting, stimulus } = whiskerModel(
      { trials: 10, velocity: 300, effects: { 1: [-4, 4], 2: [-4, 4] } },
      new Random(1),
    );
    const context = { map: async (task, shared, items) => items.map((item) => task(shared, item)) };
    const terms = [...setting.baseline, ...lagTerms(stimulus, setting.bins, 2)];
    const [fine, coarse] = await Promise.all(
      [1e9, 6000].map((cells) =>
        screenPairs(
          { ...setting, parameters: { ...setting.parameters, ridge: 0.25 } },
          terms,
          context,
          cells,
        ),
      ),
    );
    expect(coarse.pairs[0].expected / fine.pairs[0].expected).toBeCloseTo(1, 1);
  });

  it('calls a shared slow gain broad', async () => {
    const session = coupledSession(
      { units: 2, rate: 20, seconds: 100, hidden: [{ time: 1, loadings: [0.8, 0.8] }] },
      new Random(1),
    );
    expect((await fit(session, { bin: 0.002, order: 2 })).edges.caution).toEqual(['broad']);
  });

  it('stays finite, and warns, when a pattern never occurs and the units are refractory', async () => {
    const random = new Random(1);
    const trains = [0, 0.05].map((shift) =>
      range(1000).map((turn) => turn / 10 + shift + 0.04 * random.uniform()),
    );
    const { edges, kernels, warnings, tables } = await fit(simulatedSession([...trains, []], 100), {
      bin: 0.002,
      order: 3,
    });
    expect([...edges.weight, ...edges.p, ...kernels.gamma].every(Number.isFinite)).toBe(true);
    expect(warnings.join()).toMatch(
      /never occur: pattern 11 of set u01\+u02.*no spike of u01 and u02 ever comes/,
    );
    expect(tables.excluded.unit).toEqual(['u03']);
  });

  it.each([
    [{ sets: 'u01' }, 'must join 2 to 4'],
    [{ sets: 'u01+x' }, '"x"'],
    [{ stimulus: 'tail' }, '"tail"'],
    [{ pulses: '9s' }, 'not a time within'],
    [{ pulses: '0', stimulus: 'whisker' }, 'not both'],
  ])('refuses %j', (parameters, message) =>
    expect(fit(whiskerSession({ trials: 3 }, new Random(1)), parameters)).rejects.toThrow(message),
  );
});
