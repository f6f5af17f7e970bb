import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { runAnalysis } from '../../analysis/contract/run.ts';
import { selectData } from '../../analysis/data/select.ts';
import { spectralGraph } from '../../analysis/methods/spectral-graph/index.ts';
import { readRecording } from '../../db/import/index.ts';
import { hasRecordings, recording } from '../recordings.ts';
import { reportedEdges } from '../validation/scenarios/networks.ts';

describe.skipIf(!hasRecordings)('partial coherence in public recordings', () => {
  it('links each channel of an array to the next, and few others', async () => {
    const sessions = await readRecording(recording('lfp-barrel-cortex-v73', 'r06enf.mat'), {
      axes: 'time,channels',
      sampleRate: 2000,
    });
    const edges = reportedEdges(await runAnalysis(spectralGraph, selectData(sessions)));
    expect(edges).toEqual(
      expect.arrayContaining(range(1, 7).map((channel) => `${channel} + ${channel + 1}`)),
    );
    expect(edges.length).toBeLessThan(21 / 2);
  });

  it('names the channels that were referred to their own average', async () => {
    const path = recording(
      'lfp-ecog-brainvision',
      'sub-testsub_ses-EphysMedOff_task-gripforce_run-0_ieeg.vhdr',
    );
    const { warnings } = await runAnalysis(spectralGraph, selectData(await readRecording(path)));
    expect(warnings).toContainEqual(expect.stringMatching(/^ECOG_RIGHT_0, .* ECOG_RIGHT_5 are collinear/));
  });
});
