import { describe, expect, it } from 'vitest';
import { runAnalysis } from '../../analysis/contract/run.ts';
import { rowsOf, where } from '../../analysis/contract/table.ts';
import { selectData } from '../../analysis/data/select.ts';
import { multiSessionEdges } from '../../analysis/methods/multi-session-edges/index.ts';
import { poissonLognormal } from '../../analysis/methods/poisson-lognormal/index.ts';
import { readRecording } from '../../db/import/index.ts';
import { hasRecordings, recording } from '../recordings.ts';

const focus = { group: null, unit: '', pair: null };

describe.skipIf(!hasRecordings)('graphs of counts in public recordings', () => {
  it('draws the human units by area, and accounts for every one', async () => {
    const data = selectData(await readRecording(recording('nwb-human-mtl-trials')));
    const result = await runAnalysis(poissonLognormal, data);
    const { units, excluded, steps, edges } = result.tables;
    expect(units.unit.length + excluded.unit.length).toBe(35);
    expect(steps.step).toEqual(['Same area', 'Between areas']);
    // NumPy gives 0.55 for the counts of these two, pooled over conditions.
    expect(rowsOf(where(edges, { source: '9', target: '34' }))).toMatchObject([
      { countCorrelation: expect.closeTo(0.55, 1) },
    ]);
    expect(edges.significant).toContain(true);
    const [map] = poissonLognormal.charts({ ...result, slices: data.slices, focus });
    expect(map).toMatchObject({ kind: 'network', layout: 'areas' });
  });

  it.each([30, undefined])(
    'tests the locust odour blocks together (trial period %s)',
    async (trialPeriod) => {
      const sessions = await readRecording(recording('locust-antennal-lobe'), {
        sampleRate: 15_000,
        trialPeriod,
      });
      const data = selectData(sessions, { sessions: ['C3H_1', 'Citral', 'Vanilla_1'] });
      const result = await runAnalysis(multiSessionEdges, data);
      expect(rowsOf(result.tables.tests)).toMatchObject([
        { sessions: 3, units: 10, pairs: 45, rejected: true },
      ]);
      expect(result.warnings.join().includes('With no trials')).toBe(trialPeriod === undefined);
      expect(multiSessionEdges.charts({ ...result, slices: data.slices, focus })[0]).toMatchObject({
        kind: 'network',
      });
    },
  );

  it("finds no edge once each locust unit's trials are shifted against the others'", async () => {
    const [session] = await readRecording(recording('locust-antennal-lobe', 'Citral'), {
      sampleRate: 15_000,
      trialPeriod: 30,
    });
    const units = session.units.map((unit, index) => ({
      ...unit,
      spikes: unit.spikes.map((time) => (time + 60 * index) % 750).sort(),
    }));
    const { tables } = await runAnalysis(multiSessionEdges, selectData([{ ...session, units }]));
    expect(tables.tests.rejected).toEqual([false]);
  });
});
