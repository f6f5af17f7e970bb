/** A fixed series of writes to a project, any of which a test may interrupt. */
import { createUnit } from '../../analysis/data/session.ts';
import type { Session } from '../../analysis/data/session.ts';
import { sharedFloat64 } from '../../analysis/data/times.ts';
import type { Project } from '../../db/project.ts';

export const STEPS = ['import', 'edit', 'result', 'copy', 'delete', 'remove'] as const;

/** Its spikes follow from its name, so that any reader can check them. */
export function sessionNamed(name: string, spikes = 20_000): Session {
  const shift = [...name].reduce((sum, letter) => 31 * sum + letter.charCodeAt(0), 0) % 997;
  const units = [1, 2, 3].map((unit) => {
    const times = sharedFloat64(spikes);
    for (let spike = 0; spike < spikes; spike++) times[spike] = (spike + shift / 1000) / (1000 * unit);
    return createUnit(`u${unit}`, times);
  });
  const observed = { starts: Float64Array.of(0), stops: Float64Array.of(spikes) };
  return {
    name,
    source: { path: '', format: '' },
    clock: 'continuous',
    sampleRate: 1000,
    observed,
    units,
    trialTables: [],
    events: [],
    notes: [],
  };
}

export function takeStep(project: Project, name: string, step: (typeof STEPS)[number]): void {
  if (step === 'import') project.addSessions([sessionNamed(name)]);
  if (step === 'edit') {
    const change = { description: 'clock', clock: { rate: 500, stretch: 2, keepTrials: false } };
    project.changeSessions([{ session: project.loadSession(name), changes: [change] }]);
  }
  if (step === 'result') {
    const tables = { times: { time: sessionNamed(name).units[0].spikes } };
    const result = {
      analysis: 'test',
      version: 1,
      parameters: {},
      asked: {},
      seed: 1,
      summary: name,
      warnings: [],
      tables,
    };
    project.addResult({
      name,
      selection: { sessions: [name] },
      sessions: [{ name, revision: project.revisionOf(name) }],
      result,
    });
  }
  if (step === 'copy') project.saveCopy(`${project.path}.copy`);
  if (step === 'delete')
    project.deleteResult(Number(project.results().find((entry) => entry.name === name)?.id));
  if (step === 'remove') project.removeSession(name);
}
