/** Every network analysis on one suite. `npm run validate network-suite:glm,tiling` reruns those rows alone. */
import { join } from 'node:path';
import { mean, range } from 'd3-array';
import type { Analysis } from '../../../analysis/contract/analysis.ts';
import type { Session } from '../../../analysis/data/session.ts';
import { hasRecordings } from '../../recordings.ts';
import { writeFormatted } from '../page.ts';
import { edgesBetween, falseEdges, measureNetworks, scoreCoupled } from '../scenarios/suite-runs.ts';
import { keepsLevel, scoresIn } from '../scenarios/suite-scoring.ts';
import { separateCockroaches, separateRodents, separateWells } from '../scenarios/unrelated-recordings.ts';

interface Effort {
  /** Runs with synapses, without them, and with sorting errors alone. */
  runs: [coupled: number, independent: number, missorted: number];
  /** Runs without synapses take one trial in so many. */
  every?: number;
  skipsAnimals?: boolean;
}

const LEVEL = 0.05;
const FIRST_SEED = 1;

const QUICK: Effort = { runs: [3, 40, 3] };
const USUAL: Effort = { runs: [3, 10, 2] };
const SLOW: Effort = { runs: [1, 4, 1], skipsAnimals: true };
const SLOWEST: Effort = { runs: [1, 3, 1], every: 4, skipsAnimals: true };
const EFFORTS: Record<string, Effort> = {
  tiling: QUICK,
  'joint-psth': QUICK,
  'unitary-events': QUICK,
  hawkes: QUICK,
  pcmci: QUICK,
  'mmpc-fdr': QUICK,
  'joint-granger': QUICK,
  correlations: QUICK,
  'hierarchical-pc': QUICK,
  glm: SLOW,
  'binned-hawkes': SLOW,
  'poisson-lognormal': SLOW,
  'simultaneous-events': SLOWEST,
  'common-input': SLOWEST,
};

export const method = `Every network analysis at its defaults, on data that none was written for. \`spikeweave simulate suite\` and \`suite-null\` write them.

- **With synapses.** 12 of 18 integrate-and-fire neurons are recorded, at about 3 to 12 spikes/s, in 200 trials of 1.5 s and two conditions. There are 16
  synapses among them, with delays of 1 to 5 ms. A quarter of the neurons inhibit and a third burst. All answer the stimulus, sharply and then slowly, and
  their input drifts, mostly together, over minutes. Sorting misses 5% of spikes, gives 3% to the other unit of the electrode, loses overlaps and adds noise.
- **The null** is the same 12 with no synapse and no sorting error: they share the stimulus and the drift, and are otherwise independent. Sorting errors do
  make the two units of an electrode dependent, so they are no test of an error rate, and have a column of their own: the mean edges in a null run that has them.
- **Real controls** count only pairs that can't be connected: 18 electrodes of six wells of \`axion-spike-list\` (58 s); 11 units of three cockroaches, with
  their odour puffs laid at one time (15 trials); and 12 units of three rodents (10 minutes, no trials). Each is one run.

Lagged analyses are scored on ordered pairs, where a row with no direction reports both orders, and the others on unordered pairs. A pair is reported if
it is in any group, signs are not scored, and only pairs among the units that the analysis took count. Matthews' correlation pools three networks, or
is from one for the five slowest analyses, so differences under about 0.15 mean little. Same-trial analyses look for rates that covary, not for synapses:
their Matthews is no measure of their worth. \`multi-session-edges\` gets three sessions, and the others one.

Every analysis states a rate of 5%, false-discovery or family-wise, and under the null either is the share of runs with any edge. It keeps that rate unless the
exact 95% interval of that share lies above it. Slow analyses have few runs, which would show only a gross excess; "short" runs have every fourth trial.
Time is one core's, for one network with synapses.`;

export const header = [
  'Analysis',
  'Edges are',
  'Units',
  'Matthews',
  'Found, false, missed',
  'False edges a null run',
  'Null runs with any',
  'Keeps 5%',
  'Edges from sorting errors',
  'Between wells',
  'Between cockroaches',
  'Between rodents',
  'Time (s)',
];

export const notes = `A control is "not run" without the recordings, or where it would take minutes. "No fit" means that the analysis refused the data, and so reported nothing.

- **Wells are the hard control.** Each bursts by itself for seconds, three to six times in all. The three analyses built on GLMs [correct for that](analyses/glm.md#long-bursts), and then
  report few pairs within a well either. That correction was designed on these wells, so its own sections test it on simulated bursts. Beside at most 36 true pairs,
  a rate of 5% allows about two false ones, so the four of \`hawkes\` are a small miss. \`ctbn\` tests only four of these pairs.
- **No rate is kept against the synapses.** With synapses, many reported pairs have none. Hidden neurons and chains make such pairs dependent, which is all that most analyses test.
- \`poisson-lognormal\` takes only units whose counts vary more than Poisson counts. Once drift is removed it finds too few here, so its error rate is shown under [network-drift](#network-drift).
- \`binned-hawkes\` takes five units, with one synapse among them in its one network, so its Matthews is noise.`;

async function controlCell(analysis: Analysis, session: Session | undefined): Promise<string> {
  if (!session) return 'not run';
  const edges = await edgesBetween(analysis, session);
  if (edges.pairs === 0) return 'no fit';
  return `${edges.reported > 0 ? `**${edges.reported}**` : 0} of ${edges.pairs}`;
}

async function measure(analysis: Analysis, controls: Session[]): Promise<string[]> {
  const { runs, every, skipsAnimals } = EFFORTS[analysis.id] ?? USUAL;
  const [coupled, independent, missorted] = runs.map((count) => range(FIRST_SEED, FIRST_SEED + count));
  const { matthews, found, wrong, missed, units, seconds } = await scoreCoupled(analysis, coupled);
  const tallies = await falseEdges(analysis, independent, false, every);
  const counts = tallies.map(({ reported }) => reported);
  const unfitted = tallies.filter(({ pairs }) => pairs === 0).length;
  const withEdge = counts.filter(Boolean).length;
  const scores = {
    matthews: Number(matthews.toFixed(2)) + 0,
    falseEdges: Number(Number(mean(counts)).toFixed(2)),
    holdsLevel: keepsLevel(withEdge, counts.length, LEVEL),
  };
  const row = [
    String(analysis.network?.coupling),
    String(units),
    scores.matthews.toFixed(2),
    `${found}, ${wrong}, ${missed}`,
    scores.falseEdges.toFixed(2),
    `${withEdge} of ${counts.length}${every ? ' short' : ''}${unfitted > 0 ? ` (${unfitted} with no fit)` : ''}`,
    scores.holdsLevel ? 'yes' : '**no**',
    Number(mean(await falseEdges(analysis, missorted, true, every), ({ reported }) => reported)).toFixed(1),
  ];
  for (const control of range(3))
    row.push(await controlCell(analysis, control > 0 && skipsAnimals ? undefined : controls[control]));
  return [...row, seconds.toFixed(seconds < 10 ? 1 : 0)];
}

export async function rows(saved: string[][], only?: string[]): Promise<string[][]> {
  const controls = hasRecordings
    ? [await separateWells(), await separateCockroaches(), await separateRodents()]
    : [];
  const table = await measureNetworks('network-suite', saved, only, (analysis) =>
    measure(analysis, controls),
  );
  const scores = Object.fromEntries(table.map((row) => [row[0].replaceAll('`', ''), scoresIn(row)]));
  await writeFormatted(
    join(import.meta.dirname, '../../../analysis/checks/suite-scores.ts'),
    `/**
 * Written by \`npm run validate network-suite\`; docs/validation.md says how each is measured. By analysis: the units that it took,
 * its Matthews correlation with the synapses, the false edges in a run of independent units, whether it keeps its error
 * rate there, and the share of pairs in separate wells that it reports.
 */
export const SUITE_SCORES: Record<string, { units: number; matthews: number; falseEdges: number; holdsLevel: boolean; betweenWells: number }> = ${JSON.stringify(scores)};
`,
  );
  return table;
}
