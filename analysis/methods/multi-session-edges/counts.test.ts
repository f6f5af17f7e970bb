import { describe, expect, it } from 'vitest';
import { countSession } from '../../../test/planted-counts.ts';
import { runAnalysis } from '../../contract/run.ts';
import { rowsOf, where } from '../../contract/table.ts';
import type { Table } from '../../contract/table.ts';
import { selectData } from '../../data/select.ts';
import type { Selection } from '../../data/select.ts';
import { createUnit } from '../../data/session.ts';
import type { Session } from '../../data/session.ts';
import { Random } from '../../numerics/random.ts';
import { simulateExample } from '../../simulate/example.ts';
import { multiSessionEdges } from './index.ts';

const run = (sessions: Session[], parameters = {}, selection: Selection = {}, seed = 1) =>
  runAnalysis(multiSessionEdges, selectData(sessions, selection), { parameters, seed });
const names = (edges: Table) => rowsOf(edges).map(({ source, target }) => `${source}-${target}`);

function poissonDays(days: number, rates: () => number[], random: Random, trials = 20) {
  return Array.from({ length: days }, (_, day) =>
    countSession({ name: `day ${day}`, trials, length: 1, rates }, random),
  );
}

// With 200 data sets, a true rate of 5% gives more than 19 errors less than once in 100.
describe('error rates', () => {
  it.each([
    ['steady', () => 15],
    ['sparse', () => 1.5],
    [
      'unequally variable',
      (unit: number, random: Random) => 15 * Math.exp(unit < 3 ? 0.7 * random.normal() : 0),
    ],
  ])('holds the family-wise error on %s independent units', async (_, rateOf) => {
    const random = new Random(7);
    const rates = () => Array.from({ length: 6 }, (_, unit) => rateOf(unit, random));
    let errors = 0;
    for (let set = 0; set < 200; set++) {
      errors += Number(
        (await run(poissonDays(2, rates, random), { draws: 199 }, {}, set)).tables.tests.rejected[0],
      );
    }
    expect(errors).toBeLessThanOrEqual(19);
  });
});

describe('as an analysis', () => {
  const { sessions, truth } = simulateExample(1);

  it("finds the example's planted edges with their signs", async () => {
    const { edges } = (await run(sessions)).tables;
    const reported = where(edges, { significant: true });
    const signs = new Map(
      names(reported).map((pair, row) => [pair, Math.sign(Number(reported.weight[row]))]),
    );
    expect(names(truth['count-edges']).map((pair) => signs.get(pair))).toEqual([
      ...truth['count-edges'].sign,
    ]);
    // A unit's counts are a noisy view of its gain, so the two ends of a chain of gains stay linked.
    const gains = names(truth['gain-edges']).map((pair) => pair.split('-'));
    const chainEnds = gains.flatMap(([a, b]) => gains.filter(([c]) => c === b).map(([, d]) => `${a}-${d}`));
    expect(
      names(reported).filter((pair) => ![...names(truth['count-edges']), ...chainEnds].includes(pair)),
    ).toEqual([]);
    for (const { q, significant, low, high } of rowsOf(edges)) {
      expect([Number(q) <= 0.05, Number(low) * Number(high) > 0]).toEqual([significant, significant]);
    }
  });

  it('tests a set of pairs in each condition', async () => {
    const { tables } = await run(sessions, { pairs: 'between-areas', draws: 200 }, { by: 'condition' });
    expect(rowsOf(tables.tests)).toMatchObject(
      ['left', 'right'].map((group) => ({ group, sessions: 3, pairs: 256, rejected: true })),
    );
  });

  it('names silent, copied and unmatched units, and tests the rest', async () => {
    const days = poissonDays(2, () => [10, 10, 10], new Random(8));
    for (const { units } of days)
      units.push(createUnit('silent', new Float64Array(0)), { ...units[0], name: 'copy' });
    days[0].units.push({ ...days[1].units[0], name: 'once' });
    const { tables } = await run(days, { draws: 200 });
    expect(tables.excluded.unit).toEqual(['once', 'silent', 'copy']);
    expect(names(tables.edges)).toEqual(['u0-u1', 'u0-u2', 'u1-u2']);
  });

  it('pools the units of an electrode, whatever their names, and obeys changes to the match', async () => {
    const days = poissonDays(2, () => [10, 10, 10, 10], new Random(8));
    const renamed = days.map((day, at) => ({
      ...day,
      units: day.units.map((unit, index) => ({
        ...unit,
        name: `${at}${unit.name}`,
        electrode: `e${index >> 1}`,
      })),
    }));
    const pooled = days.map((day) => ({
      ...day,
      units: [0, 2].map((first) =>
        createUnit(
          `e${first / 2}`,
          Float64Array.of(...day.units[first].spikes, ...day.units[first + 1].spikes).sort(),
        ),
      ),
    }));
    expect((await run(renamed, { match: 'electrode', draws: 200 })).tables.edges).toEqual(
      (await run(pooled, { draws: 200 })).tables.edges,
    );
    expect((await run(renamed)).summary).toMatch(
      /fewer than two units are matched by name in day 0 and day 1/,
    );
    const { tables } = await run(renamed, { rename: 'day 1:1u0=0u0,1u3=0u1,0u2=', draws: 200 });
    expect(names(tables.edges)).toEqual(['0u0-0u1']);
    expect(rowsOf(where(tables.excluded, { unit: '0u3' }))).toMatchObject([{ reason: 'no match in day 1' }]);
    await expect(run(renamed, { rename: 'day 7:u0=u1' })).rejects.toMatchObject({ option: 'rename' });
  });

  it('says when there is too little data, and refuses impossible parameters', async () => {
    const days = (trials: number) => poissonDays(1, () => [20, 20], new Random(9), trials);
    expect((await run(days(3))).summary).toMatch(/^Too little data.*day 0 has 3 trials/);
    await expect(run(days(20), { bin: 2 })).rejects.toMatchObject({ name: 'UsageError', option: 'bin' });
    await expect(run(days(20), { alpha: 0.001 })).rejects.toMatchObject({ option: 'draws' });
    await expect(run(days(20), { pairs: 'between-areas' })).rejects.toMatchObject({ option: 'pairs' });
  });
});
