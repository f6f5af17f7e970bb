/** What every analysis in the list must do, whatever it computes. */
import { describe, expect, it } from 'vitest';
import { rowsOf } from '../analysis/contract/table.ts';
import { mergeIntervals } from '../analysis/data/intervals.ts';
import type { Selection } from '../analysis/data/select.ts';
import { createUnit } from '../analysis/data/session.ts';
import type { Session } from '../analysis/data/session.ts';
import { UserError } from '../analysis/errors.ts';
import { ANALYSES } from '../analysis/methods/index.ts';
import { Random } from '../analysis/numerics/random.ts';
import { analyse } from '../engine/analyse.ts';
import { createProgram } from '../engine/cli/main.ts';
import { methodsParagraph } from '../engine/results/provenance.ts';
import { ResultView } from '../engine/results/view.ts';
import { renderFigure } from '../figures/export/figure.ts';
import { signalSession } from './planted-signals.ts';

const TRIALS = 40;

/** Four ordinary units, then a silent one, a single spike, repeated times, and one seen for half of the time. */
function awkwardSession(name: string, seed: number): Session {
  const random = new Random(seed);
  const train = (rate: number) =>
    Float64Array.from(
      { length: random.poisson(rate * 2 * TRIALS) },
      () => 2 * TRIALS * random.uniform(),
    ).sort();
  const starts = Float64Array.from({ length: TRIALS }, (_, trial) => 2 * trial);
  const repeated = train(5);
  return {
    name,
    source: { path: '', format: 'test' },
    clock: 'continuous',
    sampleRate: null,
    observed: mergeIntervals([[0, 2 * TRIALS]]),
    units: [
      ...['=1+1', '<b>x</b>', '__proto__', '神経 1'].map((unit) => createUnit(unit, train(12))),
      createUnit('silent', new Float64Array()),
      createUnit('single', Float64Array.of(2.5)),
      createUnit('repeated', Float64Array.of(...repeated, ...repeated).sort()),
      createUnit(
        'half',
        train(12).filter((time) => time < TRIALS),
        { observed: mergeIntervals([[0, TRIALS]]) },
      ),
    ],
    trialTables: [
      {
        name: 'trials',
        starts,
        stops: starts.map((start) => start + 1.5),
        zeros: starts,
        columns: [
          {
            name: 'condition',
            isTime: false,
            values: Array.from(starts, (_, trial) => (trial % 2 ? 'odd' : 'even')),
          },
        ],
      },
    ],
    events: [],
    notes: [],
  };
}

/** Adds a channel of noise and a flat one. */
function withSignal(session: Session, seed: number): Session {
  const plan = { channels: 2, trials: TRIALS, samples: 200, rate: 100 };
  const { signals } = signalSession({ ...plan, mix: (values) => values.fill(3, 1) }, new Random(seed));
  return { ...session, signals };
}

const spikesAlone = [awkwardSession('a', 1), awkwardSession('b', 2)];
/** Where the defaults would take minutes over all of these cases. */
const LIGHTER: Record<string, Record<string, unknown>> = {
  'hawkes-bootstrap': { replicates: 39, schemes: 'fixed,resampled-recursive' },
  'common-input': { bin: 0.02, baseline: 'constant', knots: 2, historyKnots: 2 },
  'simultaneous-events': { bin: 0.01, longest: 5, most: 3 },
  'latent-lags': { longestDelay: 2, carry: 0, resamples: 4 },
  'spectral-graph': { bands: 3, resamples: 4 },
  'confounded-graph': { resamples: 4 },
  'dynamic-causal': { bin: 0.15, shuffles: 4, resamples: 2 },
  'online-dependency': { particles: 20 },
  surrogates: { analysis: 'correlations', count: 3 },
  'planted-edges': { analysis: 'correlations', repeats: 1 },
  'split-halves': { analysis: 'correlations', splits: 1 },
  compare: { analyses: 'synapses,tiling,correlations' },
  glm: { bin: 0.005 },
  'binned-hawkes': { samples: 3, iterations: 10 },
};
const FAULTY_TEXT = /NaN|Infinity|undefined|\[object/;

describe.each(ANALYSES.map((analysis) => [analysis.id, analysis] as const))('%s', (id, analysis) => {
  const sessions = analysis.needs.signal ? spikesAlone.map(withSignal) : spikesAlone;

  async function check(selection: Selection) {
    const result = await analyse(id, sessions, { selection, parameters: LIGHTER[id], threads: 1 });
    expect([result.summary, ...result.warnings, methodsParagraph(result)].join(' ')).not.toMatch(FAULTY_TEXT);
    for (const [name, spec] of Object.entries(analysis.tables))
      expect(Object.keys(result.tables[name])).toEqual(Object.keys(spec));
    const view = new ResultView(result, sessions, selection);
    const rows = Object.values(result.tables).flatMap(rowsOf);
    const mentioned = new Set(rows.flatMap((row) => [row.unit, row.source, row.target]));
    expect(view.units.filter((unit) => !mentioned.has(unit))).toEqual([]);
    for (const { chart } of view.everyChart())
      expect(String(await renderFigure([chart], 'svg')).replace(/base64,[^"]*/g, '')).not.toMatch(
        FAULTY_TEXT,
      );
  }

  it.each<Selection>([{}, { sessions: ['a'], by: 'condition' }])(
    'accounts for every awkward unit and draws every chart, given %j',
    check,
  );

  it('does the same without trials, unless it declares that it needs them', async () => {
    const checked = check({ sessions: ['a'], trials: 'none' });
    await (analysis.needs.trials ? expect(checked).rejects.toThrow('needs trials') : checked);
  });

  it.each<Selection>([
    { units: ['silent', 'single'] },
    { units: ['=1+1'] },
    { window: [0, 0.001] },
    { trials: 'none', window: [0, 0.3] },
  ])('gives a result or a plain refusal, given %j', (selection) =>
    check(selection).catch((error) => expect(error, error.stack).toBeInstanceOf(UserError)),
  );

  it('gives the same result on one thread and on three', async () => {
    const [one, three] = await Promise.all(
      [1, 3].map((threads) => analyse(id, sessions, { parameters: LIGHTER[id], threads, seed: 5 })),
    );
    expect(three).toEqual(one);
  });

  it('has no parameter that hides a shared flag', () => {
    const run = createProgram().commands.find((command) => command.name() === 'run');
    const flags =
      run?.commands.find((command) => command.name() === id)?.options.map((option) => option.long) ?? [];
    expect(flags).toContain('--window');
    expect(new Set(flags).size).toBe(flags.length);
  });
});
