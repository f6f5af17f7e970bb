import { sum } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { rowsOf, where } from '../../analysis/contract/table.ts';
import { goodnessOfFit } from '../../analysis/methods/goodness-of-fit/index.ts';
import { hawkes } from '../../analysis/methods/hawkes/index.ts';
import { intensity } from '../../analysis/methods/intensity/index.ts';
import { Random } from '../../analysis/numerics/random.ts';
import { readRecording } from '../../db/import/index.ts';
import { expectedOf, hasRecordings, recording } from '../recordings.ts';
import { analyse } from '../validation/check.ts';
import { reportedEdges, shiftedApart } from '../validation/scenarios/networks.ts';

const open = async (...path: string[]) => (await readRecording(recording(...path)))[0];

describe.skipIf(!hasRecordings)('cockroach antennal lobe, by odour', () => {
  const read = () => open('cockroach-antennal-lobe', 'e060817.csv');

  test('rates hold every spike, and unit 1 peaks while the valve is open', async () => {
    const { tables } = await analyse(intensity, await read(), {}, { by: 'condition' });
    const counts = ['1', '2', '3'].map((unit) =>
      Math.round(
        20 * sum(rowsOf(where(tables.rates, { unit })), ({ rate, width }) => Number(rate) * Number(width)),
      ),
    );
    expect(counts).toEqual(expectedOf('cockroach-antennal-lobe').spikesPerUnit);
    expect(
      [...where(tables.fits, { unit: '1' }).peakTime].map((time) => Number(time) > 6 && Number(time) < 6.55),
    ).toEqual([true, true, true]);
  });

  test('no unit is Poisson, and its own history brings the bursting unit far closer', async () => {
    const { tables } = await analyse(goodnessOfFit, await read(), {}, { by: 'condition' });
    expect(where(tables.verdicts, { model: 'poisson' }).rejected).toEqual(Array(9).fill(true));
    const [poisson, , own] = rowsOf(where(tables.verdicts, { unit: '2', group: 'terpineol' }));
    expect(poisson.failure).toMatch(/^bursty/);
    expect(own.distance).toBeLessThan(Number(poisson.distance) / 3);
  });
});

describe.skipIf(!hasRecordings)('human medial temporal lobe', () => {
  test.each([undefined, 'none'])(
    'has a network, and none once its units are shifted apart (trials: %s)',
    async (trials) => {
      const session = await open('nwb-human-mtl-trials', 'sub-4_ses-4_ecephys+image.nwb');
      const result = await analyse(hawkes, session, {}, { trials });
      expect(result.tables.edges.source).toHaveLength(35 * 34);
      expect(reportedEdges(result).length).toBeGreaterThan(0);
      let withEdges = 0;
      for (let seed = 0; seed < 5; seed++) {
        withEdges += Number(
          reportedEdges(await analyse(hawkes, shiftedApart(session, new Random(seed)), {}, { trials }))
            .length > 0,
        );
      }
      expect(withEdges).toBeLessThanOrEqual(1);
    },
  );
});
