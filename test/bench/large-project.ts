/** A project of 1,000 Poisson units and 30 million spikes, with a network of 2,000 made-up edges. */
import { resolveParameters } from '../../analysis/contract/parameters.ts';
import { EXCLUDED } from '../../analysis/contract/standard-tables.ts';
import { TableBuilder } from '../../analysis/contract/table.ts';
import { mergeIntervals } from '../../analysis/data/intervals.ts';
import { createUnit } from '../../analysis/data/session.ts';
import type { Session } from '../../analysis/data/session.ts';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { Random } from '../../analysis/numerics/random.ts';
import { Project } from '../../db/project.ts';

const UNITS = 1000;
const SECONDS = 3600;
const TRIALS = 600;
const EDGES = 2000;

function session(random: Random): Session {
  const units = Array.from({ length: UNITS }, (_, unit) => {
    // From 1,000 to 59,000 spikes, and 30,000 on average.
    const spikes = Float64Array.from(
      { length: 1000 + 2000 * ((7 * unit) % 30) },
      () => SECONDS * random.uniform(),
    ).sort();
    return createUnit(`u${unit}`, spikes, { area: `area ${1 + Math.floor(unit / 200)}` });
  });
  const starts = Float64Array.from({ length: TRIALS }, (_, trial) => (trial * SECONDS) / TRIALS);
  const condition = {
    name: 'condition',
    isTime: false,
    values: Array.from(starts, () => 'ABCD'[random.integer(4)]),
  };
  return {
    name: 'large',
    source: { path: '', format: 'simulated' },
    clock: 'continuous',
    sampleRate: null,
    observed: mergeIntervals([[0, SECONDS]]),
    units,
    trialTables: [
      {
        name: 'trials',
        starts,
        stops: starts.map((start) => start + 3),
        zeros: starts,
        columns: [condition],
      },
    ],
    events: [],
    notes: [],
  };
}

export function writeLargeProject(path: string): void {
  const random = new Random(1);
  const large = session(random);
  const { id, version, parameters, tables: specs } = findAnalysis('synapses');
  const edges = new TableBuilder(specs.edges);
  for (const [from, { name: source }] of large.units.entries()) {
    for (const [to, { name: target }] of large.units.entries()) {
      const significant = Math.abs(from - to) < 40 && random.uniform() < EDGES / UNITS / 78;
      const weight = (random.uniform() < 0.8 ? 0.05 : -0.05) * random.uniform() ** 3;
      if (from !== to)
        edges.addSome({
          source,
          target,
          directed: true,
          significant,
          weight,
          score: significant ? Math.abs(weight) : 0,
          lag: 0.002,
        });
    }
  }
  const empty = Object.entries({ ...specs, excluded: EXCLUDED }).map(([name, spec]) => [
    name,
    new TableBuilder(spec).finish(),
  ]);
  const tables = { ...Object.fromEntries(empty), edges: edges.finish() };
  const result = {
    analysis: id,
    version,
    parameters: resolveParameters(parameters),
    asked: {},
    seed: 1,
    summary: 'Made up.',
    warnings: [],
    tables,
  };
  const project = Project.create(path);
  project.addSessions([large]);
  project.addResult({
    name: 'Network',
    selection: { sessions: [large.name], trials: 'none' },
    sessions: [large],
    result,
  });
  project.close();
}
