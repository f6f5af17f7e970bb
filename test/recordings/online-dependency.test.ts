import { mean, range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { runAnalysis } from '../../analysis/contract/run.ts';
import { where } from '../../analysis/contract/table.ts';
import { selectData } from '../../analysis/data/select.ts';
import { timesIn } from '../../analysis/data/times.ts';
import type { OnlineTables } from '../../analysis/methods/online-dependency/declaration.ts';
import { onlineDependency } from '../../analysis/methods/online-dependency/index.ts';
import { readRecording } from '../../db/import/index.ts';
import { hasRecordings, recording } from '../recordings.ts';

const LIGHT = { particles: 10, compare: false };
const BIN = 0.05;

/** The slope of one unit's counts on the other's in the bin before. */
function slope(source: Float64Array, target: Float64Array, from: number, to: number): number {
  const counts = (spikes: Float64Array, shift: number) =>
    range(from + shift, to + shift - BIN / 2, BIN).map((start) => timesIn(spikes, start, start + BIN).length);
  const [x, y] = [counts(source, 0), counts(target, BIN)];
  const centre = Number(mean(x));
  return Number(mean(x, (own, at) => (own - centre) * y[at])) / Number(mean(x, (own) => (own - centre) ** 2));
}

describe.skipIf(!hasRecordings)('drifting influences in public recordings', () => {
  it('finds a link in CA1 that grows once the task has begun, as the raw counts show', async () => {
    const sessions = await readRecording(recording('mclust-ca1-tmaze'));
    const result = await runAnalysis(onlineDependency, selectData(sessions), {
      parameters: { ...LIGHT, most: 12 },
    });
    const { edges, courses } = result.tables as OnlineTables;
    const { starts, stops } = sessions[0].observed;
    const pair = { source: 'TT06_6', target: 'TT11_3' };
    const [source, target] = Object.values(pair).map(
      (name) => sessions[0].units.find((unit) => unit.name === name)?.spikes ?? new Float64Array(),
    );
    const [rest, task] = [0, 1].map((part) => slope(source, target, starts[part], stops[part] - 1));
    expect(task).toBeGreaterThan(2 * rest);
    const [changeTime] = where(edges, pair).changeTime;
    expect(changeTime).toBeGreaterThan(starts[1]);
    expect(changeTime).toBeLessThan(stops[1]);
    const { time, weight } = where(courses, pair);
    const during = (part: number) =>
      Number(
        mean(weight, (own, at) => (time[at] > starts[part] && time[at] < stops[part] ? own : undefined)),
      );
    expect(during(1)).toBeGreaterThan(2 * during(0));
  });

  it('names the channel that an average reference makes redundant', async () => {
    const path = recording(
      'lfp-ecog-brainvision',
      'sub-testsub_ses-EphysMedOff_task-gripforce_run-0_ieeg.vhdr',
    );
    const { warnings } = await runAnalysis(onlineDependency, selectData(await readRecording(path)), {
      parameters: LIGHT,
    });
    expect(warnings).toContainEqual(expect.stringMatching(/^ECOG_RIGHT_0, .* are collinear/));
    expect(warnings).toContainEqual(expect.stringContaining('determine the past of ECOG_RIGHT_5'));
  });
});
