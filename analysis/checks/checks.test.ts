import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { closeTo } from '../../test/close-to.ts';
import { analyse } from '../../test/validation/check.ts';
import { sessionOfRuns } from '../../test/validation/scenarios/autoregressive.ts';
import { delayed, steadyNetwork } from '../../test/validation/scenarios/spike-networks.ts';
import { resolveParameters } from '../contract/parameters.ts';
import { runAnalysis, runItem } from '../contract/run.ts';
import type { TaskRunner } from '../contract/run.ts';
import { EDGES } from '../contract/standard-tables.ts';
import { rowsOf, TableBuilder, where } from '../contract/table.ts';
import { selectData } from '../data/select.ts';
import { ANALYSES, findAnalysis } from '../methods/index.ts';
import { Random } from '../numerics/random.ts';
import { linkKey } from '../pairs/edges.ts';
import { simulatedSession, trialsAround } from '../simulate/recording.ts';
import { graphsOf } from './compare/graphs.ts';
import { compareGraphs } from './compare/tabulate.ts';
import { weightsOf } from './edge-sets.ts';
import { thresholdsOf } from './false-discoveries.ts';
import { CHECKS, subjectOf } from './from-result.ts';
import { GOALS } from './goals.ts';
import { wilsonInterval } from './power.ts';
import { recommend } from './recommend.ts';
import { resolveSubject } from './subject.ts';

const networks = ANALYSES.filter(({ network }) => network);
const session = steadyNetwork(Array(6).fill(10), [delayed(0, 1), delayed(2, 3)], 200, new Random(1));
const run = (id: string, parameters = {}) =>
  analyse(findAnalysis(id), session, { analysis: 'hawkes', ...parameters });

describe('every analysis that returns edges', () => {
  it('declares its null, and answers some question', () => {
    const own = ANALYSES.filter(
      ({ id, tables }) => 'edges' in tables && ![...CHECKS, 'compare'].includes(id),
    );
    expect(networks).toEqual(own);
    expect(new Set(Object.values(GOALS).flatMap(({ analyses }) => analyses))).toEqual(
      new Set(own.map(({ id }) => id)),
    );
    expect(
      networks.filter(({ network }) => (network?.coupling === 'lagged') !== 'lag' in Object(network)),
    ).toEqual([]);
  });

  it.each(networks.map(({ id }) => id))('gets its own parameters back from its settings: %s', (id) => {
    const parameters = resolveParameters(findAnalysis(id).parameters);
    expect(resolveSubject(networks, subjectOf({ analysis: id, parameters })).parameters).toEqual(parameters);
  });

  it('takes settings as they are typed, and names a wrong one', () => {
    const resolved = (...settings: string[]) =>
      resolveSubject(networks, { analysis: 'hawkes', settings }).parameters;
    expect(resolved('max-lag=10ms', 'baseline=constant', 'drift')).toMatchObject({
      maxLag: 0.01,
      baseline: ['constant', 'drift'],
    });
    expect(() => resolved('lags=3')).toThrow(/Hawkes network: There is no parameter "lags"/);
  });
});

describe('the check on surrogates', () => {
  it('gives the rates of a hand case', () => {
    const found = thresholdsOf(Float64Array.of(5, 4, NaN, 4, 1), [
      Float64Array.of(4.5, 0),
      Float64Array.of(2, 1),
    ]);
    expect(found.map(({ score, observed, expected }) => [score, observed, expected])).toEqual([
      [5, 1, 0],
      [4, 3, 0.5],
      [1, 4, 1.5],
    ]);
    expect(found.map(({ fdr }) => fdr)).toEqual(closeTo([1 / 3, 1 / 3, 0.5]));
  });

  it('repeats the result itself, and keeps its true edges', async () => {
    const [{ tables, parameters }, alone] = [
      await run('surrogates', { count: 10 }),
      await analyse(findAnalysis('hawkes'), session),
    ];
    expect(tables.edges.score).toEqual(alone.tables.edges.score);
    expect([parameters.kind, where(tables.edges, { survives: true }).target]).toEqual([
      'shift',
      ['u02', 'u04'],
    ]);
  });

  it.each([
    ['contrast', 2, /differ in contrast, but have no conditions/],
    ['condition', 50, /fewer than 5 trials to shuffle/],
  ])('says when shuffles lose or keep too much: a %s of %i values', async (name, levels, warning) => {
    const column = { name, isTime: false, values: range(100).map((trial) => trial % levels) };
    const trials = simulatedSession(
      session.units.map(({ spikes }) => spikes),
      200,
      {
        trials: trialsAround(range(0, 200, 2), [0, 1], [column]),
      },
    );
    const { warnings } = await analyse(findAnalysis('surrogates'), trials, {
      analysis: 'correlations',
      count: 1,
    });
    expect(warnings.join()).toMatch(warning);
  });

  it('keeps the surrogates that were done at a cancellation', async () => {
    const surrogates = findAnalysis('surrogates');
    const runTasks: TaskRunner = (batch) =>
      Promise.all(
        range(batch.mayEndEarly ? 2 : batch.items.length).map((index) =>
          runItem(findAnalysis(batch.analysis).tasks, batch, index),
        ),
      );
    const { summary } = await runAnalysis(surrogates, selectData([session]), {
      parameters: { analysis: 'hawkes' },
      runTasks,
    });
    expect(summary).toMatch(/^Cancelled early.* 2 edges; 2 surrogates give/);
  });
});

describe('planted edges and halves', () => {
  it('has Wilson’s interval as SciPy gives it', () => {
    expect([...wilsonInterval(10, 15), ...wilsonInterval(0, 15)]).toEqual(
      closeTo([0.41714, 0.84824, 0, 0.20388], 4),
    );
  });

  it('finds strong planted edges of either sign, and not those of next to no strength', async () => {
    const { tables, summary } = await run('planted-edges', {
      strengths: '-1,0.0001,0.3',
      lengths: '1',
      repeats: 2,
    });
    expect([[...tables.power.planted], [...tables.power.found]]).toEqual([
      [6, 6, 6],
      [6, 0, 6],
    ]);
    expect(summary).toContain(
      '6 of 6 planted edges of 0.3 spikes per spike at a lag of 5 ms, but only 0 of 6 of 0.0001',
    );
  });

  it('finds a negative edge with an analysis whose weights have no sign', async () => {
    const random = new Random(1);
    const noise = sessionOfRuns([range(4 * 4000).map(() => random.normal())], 4);
    const { tables } = await runAnalysis(
      findAnalysis('planted-edges'),
      selectData([noise], { trials: 'none' }),
      {
        parameters: {
          analysis: 'spectral-graph',
          settings: 'length=32s,bands=4',

          strengths: '-1',
          lengths: '1',
          repeats: 1,
        },
      },
    );
    expect([...tables.power.found]).toEqual([2]);
  });

  it('plants nothing in a unit whose name stands for another', async () => {
    await expect(
      run('planted-edges', {
        analysis: 'multi-session-edges',
        settings: 'rename=u01=u02,u02=u03,u03=u04,u04=u05,u05=u01',
      }),
    ).rejects.toThrow('keep their own names');
  });

  it('gives each way of an undirected pair its own weight, if it has a row', () => {
    const table = new TableBuilder(EDGES);
    table.addSome({ source: 'a', target: 'b', directed: false, weight: 1 });
    table.addSome({ source: 'b', target: 'a', directed: false, weight: 2 });
    const weights = weightsOf(table.finish(), [0, 1]);
    expect([linkKey('a', 'b', null), linkKey('b', 'a', null)].map((key) => weights.get(key))).toEqual([1, 2]);
  });

  it('sees the true edges in every half', async () => {
    const { tables } = await run('split-halves', { splits: 2 });
    expect(where(tables.edges, { stability: 1 }).target).toEqual(['u02', 'u04']);
    expect(tables.splits.split).toEqual(['random', 'random', 'early and late']);
    // Two positive edges in each half, among 30 pairs.
    expect([tables.splits.first[0], tables.splits.second[0], tables.splits.chance[0]]).toEqual(
      closeTo([2, 2, 2 / 30]),
    );
  });
});

describe('a comparison', () => {
  const graph = (name: string, coupling: 'lagged' | 'same-trial', ...reported: string[]) => {
    const table = new TableBuilder(EDGES);
    for (const source of 'abcd')
      for (const target of 'abcd')
        if (coupling === 'lagged' ? source !== target : source < target)
          table.addSome({
            source,
            target,
            directed: coupling === 'lagged',
            weight: 1,
            score: 1,
            significant: reported.includes(source + target),
          });
    return graphsOf(name, coupling, table.finish());
  };
  const nodes = [...'abcd'].map((name, at) => ({
    name,
    area: at < 2 ? 'V1' : 'V2',
    position: { x: 100 * at, y: 0, z: null },
  }));
  const tables = compareGraphs(
    [
      graph('one', 'lagged', 'ab', 'ba', 'dc'),
      graph('two', 'lagged', 'ab', 'dc', 'ad'),
      graph('three', 'lagged', 'cd'),
      graph('counts', 'same-trial', 'ad'),
    ].flat(),
    () => nodes,
  );

  it('takes a consensus of each kind apart', () => {
    expect(
      rowsOf(where(tables.edges, { significant: true })).map(({ source, target, directed, votes, group }) => [
        source,
        target,
        directed,
        votes,
        group,
      ]),
    ).toEqual([
      ['a', 'b', false, 2, 'lagged'],
      ['d', 'c', true, 3, 'lagged'],
      ['a', 'd', false, 1, 'same-trial'],
    ]);
  });

  it('compares no signs where there may be none', () => {
    expect(tables.agreement.sameSign[0]).toBeNaN();
  });

  it('takes each session’s own areas', async () => {
    const days = ['aabbcc', 'abcabc'].map((areas) => ({
      ...session,
      name: areas,
      units: session.units.map((unit, at) => ({ ...unit, area: areas[at] })),
    }));
    const { tables } = await runAnalysis(findAnalysis('compare'), selectData(days), {
      parameters: { analyses: 'hawkes' },
    });
    expect([...tables.networks.within]).toEqual([2 / 3, 0]);
  });

  it('has the agreement and structure that are counted by hand', () => {
    expect(rowsOf(tables.agreement).slice(0, 2)).toMatchObject([
      { shared: 2, onlyFirst: 0, onlyOther: 1, jaccard: 2 / 3, sameDirection: 1 },
      { shared: 1, onlyFirst: 1, onlyOther: 0, sameDirection: 0 },
    ]);
    expect(rowsOf(tables.networks).slice(0, 2)).toMatchObject([
      { edges: 3, density: 1 / 3, degree: 1, reciprocity: 2 / 3, within: 1, between: 0 },
      { reciprocity: 0, between: 0.25 },
    ]);
    expect(rowsOf(where(tables.degrees, { network: 'two', unit: 'd' }))).toMatchObject([
      { partners: 2, inputs: 1, outputs: 1 },
    ]);
    const { distance, density } = where(tables.distances, { network: 'two' });
    expect([[...distance], [...density]]).toEqual([
      [100, 200, 300],
      [2 / 3, 0, 1],
    ]);
  });
});

describe('the recommendation', () => {
  const scores = Object.fromEntries(
    networks.map(({ id }) => [
      id,
      {
        matthews: { glm: 1, synapses: 0.9, hawkes: 0.8, pcmci: 0.7 }[id] ?? 0.1,
        units: 12,
        falseEdges: 0,
        betweenWells: id === 'glm' ? 0.2 : 0,
        holdsLevel: id !== 'synapses',
      },
    ]),
  );
  const advise = (goal: keyof typeof GOALS, changes = {}) =>
    recommend(networks, scores, goal, selectData([{ ...session, ...changes }]).slices, () => 1);

  it('takes the best score among those that hold their level', () => {
    expect(advise('drive').methods[0]).toMatchObject({ analysis: 'hawkes', verdict: 'recommended' });
  });

  it('passes over what needs exact times when there are only counts, and says why', () => {
    const { methods } = advise('drive', { binWidth: 0.01 });
    expect(methods[0].analysis).toBe('pcmci');
    expect(methods.find(({ analysis }) => analysis === 'hawkes')).toMatchObject({
      verdict: 'unsuited',
      reason: expect.stringContaining('exact spike times'),
    });
  });

  it('recommends nothing that the data can’t answer', () => {
    expect(advise('trial').summary).toMatch(/^No analysis can.*No trials/);
  });
});
