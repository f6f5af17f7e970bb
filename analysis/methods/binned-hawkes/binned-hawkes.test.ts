import { mean, range, sum } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../../test/validation/check.ts';
import { BIVARIATE, excitedSession, oneUnit } from '../../../test/validation/scenarios/self-exciting.ts';
import { drivenUnits } from '../../../test/validation/scenarios/spike-networks.ts';
import { where } from '../../contract/table.ts';
import type { Session } from '../../data/session.ts';
import { logLikelihood, pointOf } from '../../exponential/likelihood.ts';
import { joinWindows, oneWindow } from '../../exponential/windows.ts';
import { Random } from '../../numerics/random.ts';
import { simulatedSession } from '../../simulate/recording.ts';
import { countIn, equalBins, spreadEvenly, windowsOf } from './counts.ts';
import type { Sample } from './counts.ts';
import type { BinnedTables } from './declaration.ts';
import { normalise, propose, resample, superpose } from './importance.ts';
import { fitExponential } from './inar.ts';
import { binnedHawkes } from './index.ts';
import { leanOf } from './lean.ts';
import { moveSpikes } from './metropolis.ts';
import { spectralRadius } from './model.ts';

const model = BIVARIATE.spontaneous.map((spontaneous, target) => ({
  spontaneous,
  branching: BIVARIATE.jumps[target].map((jump, source) => jump / BIVARIATE.decays[target][source]),
  decay: BIVARIATE.decays[target],
}));

async function fit(session: Session, parameters: object) {
  const result = await analyse(binnedHawkes, session, parameters);
  return { ...result, ...(result.tables as BinnedTables) };
}

it('has the paper’s radius and pooled process', () => {
  expect(spectralRadius(model)).toBeCloseTo(0.7546, 4);
  expect(superpose(model, 1.42 + 1.016)).toEqual({
    spontaneous: 0.6,
    branching: expect.closeTo(0.754, 3),
    decay: 2.25,
  });
  expect(superpose(model, 0.5).branching).toBe(0);
  expect(normalise([-2000, -2000 + Math.log(3)])).toEqual(
    [0.25, 0.75].map((weight) => expect.closeTo(weight, 10)),
  );
});

describe('the samplers, in unequal bins', () => {
  const binAt = (time: number): [number, number] => (time < 1 ? [0, 1] : time < 1.5 ? [1, 1.5] : [1.5, 3]);
  const windows = {
    lengths: Float64Array.of(3, 3),
    trains: [joinWindows([[0.2, 1.1, 2], [2]]), joinWindows([[0.5, 2.5], []])],
  };
  const counts = countIn(windows, binAt);
  const timesOf = (sample: Sample) => windowsOf(counts, sample).trains.flatMap(({ times }) => [...times]);
  const weighted = (draws: { times: number[]; weight: number }[]) =>
    range(6).map(
      (spike) =>
        sum(draws, ({ times, weight }) => weight * times[spike]) / sum(draws, ({ weight }) => weight),
    );
  const random = new Random(1);
  // Evenly random times, weighed by the likelihood.
  const exact = weighted(
    range(30_000).map(() => {
      const sample = spreadEvenly(counts, random);
      const { trains, lengths } = windowsOf(counts, sample);
      return {
        times: timesOf(sample),
        weight: Math.exp(
          sum(trains, (train, target) => logLikelihood(train, trains, lengths)(pointOf(model[target])).value),
        ),
      };
    }),
  );
  const chain = spreadEvenly(counts, random);

  it.each([
    ['Metropolis moves', () => ({ sample: moveSpikes(counts, chain, model, 1, random), weight: 1 })],
    [
      'weighted proposals',
      () =>
        ((sample) => ({ sample, weight: Math.exp(sum(sample.logWeights)) }))(
          propose(counts, model, 1, random),
        ),
    ],
  ])('%s keep the counts, and have the law of the times given them', (_, draw) => {
    const draws = range(60_000).map(() => ((own) => ({ ...own, times: timesOf(own.sample) }))(draw()));
    expect(new Set(draws.map(({ times }) => times.map((time) => binAt(time)[0]).join()))).toEqual(
      new Set(['0,1,1.5,1.5,0,1.5']),
    );
    expect(Math.max(...weighted(draws).map((time, spike) => Math.abs(time - exact[spike])))).toBeLessThan(
      0.015,
    );
    expect(Math.abs(exact[3] - 2.25)).toBeGreaterThan(0.02);
  });

  it('weighs all proposals alike without excitation, and each window by itself', () => {
    const poisson = model.map((target) => ({ ...target, spontaneous: 1, branching: [0, 0] }));
    const proposals = range(4).map(() => propose(counts, poisson, 3, random));
    expect(resample(counts, proposals, random).effective).toBeCloseTo(4, 9);
    proposals[1].logWeights[0] += 99;
    proposals[3].logWeights[5] += 99;
    const { samples, weights } = resample(counts, proposals, random);
    expect([[...samples[0].times], weights]).toEqual([
      [...proposals[1].times.subarray(0, 5), proposals[3].times[5]],
      [1],
    ]);
  });

  it('puts a spike on an edge in the later bin', () => {
    expect([...countIn(oneWindow([[0.29, 0.3]], 1), equalBins(0.1)).lows]).toEqual(
      [0.2, 0.3].map((low) => expect.closeTo(low, 12)),
    );
  });
});

it('finds the exponential through a regression’s kernel', () => {
  const { branching, decay } = fitExponential(
    range(1, 9).map((lag) => -6 * Math.exp(-0.4 * lag)),
    0.01,
    { fastest: 0.001, slowest: 1, branching: 1 },
  );
  expect([branching, decay / 40]).toEqual([expect.closeTo(-0.15, 2), expect.closeTo(1, 1)]);
});

describe('the analysis', () => {
  const oneWay = {
    spontaneous: [5, 7],
    jumps: [
      [0, 0],
      [30, 0],
    ],
    decays: [
      [100, 100],
      [100, 100],
    ],
  };

  it.each(['metropolis', 'importance'])(
    'finds a one-way connection in counts alone (%s)',
    async (sampler) => {
      const session = excitedSession(oneWay, 150, new Random(1));
      const binned = {
        ...session,
        binWidth: 0.01,
        units: session.units.map((unit) => ({
          ...unit,
          spikes: unit.spikes.map((time) => Math.floor(100 * time) / 100),
        })),
      };
      const { edges, fits, warnings } = await fit(binned, { sampler, samples: 8 });
      const { source, weight, lag } = where(edges, { significant: true });
      expect(source).toEqual(['u01']);
      expect(Math.abs(weight[0] - 0.3)).toBeLessThan(0.08);
      expect(Math.abs(Math.log(lag[0] / 0.01))).toBeLessThan(0.35);
      expect(fits.method).toEqual(['mcem', 'binned', 'inar']);
      expect(warnings.join()).toContain('no exact spike times');
    },
  );

  it('approaches the fit to exact times as the bins shrink, by every method', async () => {
    const { estimates, units } = await fit(excitedSession(oneUnit(2, 5, 10), 1500, new Random(1)), {
      bin: 0.004,
      samples: 3,
      lags: 100,
    });
    expect(estimates.method).toEqual(['mcem', 'exact', 'binned', 'inar']);
    for (const column of [estimates.branching, estimates.decay, units.spontaneous])
      for (const [place, allowed] of [0.01, 0, 0.04, 0.12].entries())
        expect(Math.abs(column[place] / column[1] - 1)).toBeLessThanOrEqual(allowed);
    expect(Math.abs(Number(mean(estimates.branching)) - 0.5)).toBeLessThan(0.04);
  });

  it('measures which unit follows the other from neighbouring bins alone', () => {
    const train = (...times: number[]) => ({
      times: Float64Array.from(times),
      firsts: Int32Array.of(0, times.length),
    });
    const trains = [train(0.5, 10.5, 20.5, 31.5, 40.5, 50.5), train(1.5, 11.5, 21.5, 30.5, 40.6, 52.5)];
    // Three follow and one leads: (3 − 1)/√4.
    expect(leanOf(countIn({ lengths: Float64Array.of(60), trains }, equalBins(1)))).toEqual([
      [0, -1],
      [1, 0],
    ]);
  });

  it('gives no direction to synchrony within a bin', async () => {
    const random = new Random(1);
    const train = (count: number) => range(count).map(() => 99 * random.uniform());
    const shared = train(150);
    const trains = range(2).map(() =>
      Float64Array.of(...train(300), ...shared.map((time) => time + 0.001 * random.uniform())).sort(),
    );
    const { edges } = await fit(simulatedSession(trains, 100), { compare: 'none' });
    expect(edges.significant).toEqual([true, true]);
  });

  it('names a loop that has not converged, and the units beyond the most active', async () => {
    const {
      warnings,
      fits,
      tables: { excluded },
    } = await fit(excitedSession(oneWay, 20, new Random(1)), {
      most: 1,
      tolerance: 0,
      iterations: 10,
      compare: 'none',
    });
    expect([fits.converged, excluded.unit]).toEqual([[false], ['u01']]);
    expect(warnings.join()).toContain('still moving after 10 iterations');
  });
});

it('does not report a shared response and drift, which the model takes for excitation', async () => {
  const session = drivenUnits(2, 80, new Random(1));
  const { edges } = (await analyse(binnedHawkes, session, { compare: ['none'], samples: 5, iterations: 10 }))
    .tables;
  expect(Math.min(...(edges.modelP as Float64Array))).toBeLessThan(0.01);
  expect(edges.significant).toEqual([false, false]);
});
