import { defineAnalysis } from '../../contract/analysis.ts';
import type { RunContext } from '../../contract/analysis.ts';
import { REPEAT_PARAMETERS } from '../../contract/repeat-parameters.ts';
import { UsageError } from '../../errors.ts';
import { counted, duration, listed, percent, probability } from '../../wording.ts';
import { runTest, TASKS } from './algorithm.ts';
import type { TestSettings } from './algorithm.ts';
import { charts } from './charts.ts';
import { prepare, TooLittleData } from './prepare.ts';
import { TABLES, tablesOf } from './tables.ts';
import type { GroupTest } from './tables.ts';

const PAIR_PHRASES = {
  all: 'pairs',
  'between-areas': 'pairs between areas',
  'within-areas': 'pairs within areas',
};
/** A pair's standard error this many times the model's is beyond chance with a few dozen trials. */
const CLEAR_EXCESS = 1.4;
/** A session's estimate this many standard errors from zero has a clear sign. */
const CLEAR_SIGN = 3.5;

function warnAbout(
  { group, units, pairs, outcome }: GroupTest,
  { calibration }: TestSettings,
  context: RunContext,
): void {
  const warn = (message: string): void => context.warn(group === null ? message : `${group}: ${message}`);
  if (!outcome.converged)
    warn('Some regressions did not converge, so the weights are rough. Raise the penalty.');
  const noisy = outcome.edges.filter((edge) => edge.excess > CLEAR_EXCESS).length;
  if (calibration === 'separable' && noisy > 0) {
    warn(
      `${counted(noisy, 'pair varies', 'pairs vary')} more from trial to trial than the separable model allows, so false edges are too likely. Use the guarded errors.`,
    );
  }
  const mixed = pairs.filter((_, pair) => {
    const scores = outcome.edges[pair].sessions.map(({ weight, standardError }) => weight / standardError);
    return Math.max(...scores) > CLEAR_SIGN && Math.min(...scores) < -CLEAR_SIGN;
  });
  if (mixed.length > 0) {
    const names = mixed.map(([i, j]) => `${units[i].name}–${units[j].name}`);
    warn(
      `The sign differs between sessions for ${listed(names)}, and opposite signs cancel in the test. Look at each session's value.`,
    );
  }
}

function summarise(tests: readonly GroupTest[], pairs: string, alpha: number): string {
  const counts = tests.map(({ outcome }) => outcome.edges.filter((edge) => edge.significant).length);
  const level = `family-wise error ${percent(alpha)}`;
  if (tests.length > 1) {
    const each = tests.map(({ group }, at) => `${counts[at]} in ${group}`);
    return `Directly coupled ${pairs}: ${listed(each)} (${level} in each).`;
  }
  const [{ sessions, group, outcome }] = tests;
  const where = `${sessions.length > 1 ? `Over ${sessions.length} sessions` : `In ${sessions[0]}`}${group === null ? '' : ` (${group})`}`;
  const tested = `${outcome.edges.length.toLocaleString('en-US')} ${outcome.edges.length === 1 ? pairs.replace('pairs', 'pair') : pairs}`;
  return counts[0] === 0
    ? `${where}, no direct coupling was found among ${tested} (${probability(outcome.p)}).`
    : `${where}, ${counts[0]} of ${tested} ${counts[0] === 1 ? 'is' : 'are'} directly coupled (${probability(outcome.p)}; ${level}).`;
}

export const multiSessionEdges = defineAnalysis({
  id: 'multi-session-edges',
  version: 1,
  title: 'Simultaneous edge test',
  question: 'Over all sessions, which pairs are directly coupled?',
  description:
    'Tests the partial correlation of binned counts for every pair at once, combining sessions, with one error rate ' +
    'for the whole set. Units are matched across sessions by name.',
  citation:
    'Liu, Bong, Ren, Smith and Kass (2024), Simultaneous inference in multiple matrix-variate graphs for high-dimensional neural recordings',
  needs: { units: 2, sessions: 'together' },
  parameters: {
    bin: {
      kind: 'duration',
      label: 'Bin',
      help: 'Spikes are counted in bins of this width. Coupling with a longer delay than this is missed.',
      default: 0.05,
      min: 0.001,
      max: 60,
    },
    pairs: {
      kind: 'choice',
      label: 'Pairs to test',
      help: 'A smaller set needs less evidence for each pair. All units are allowed for either way.',
      options: { all: 'All', 'between-areas': 'Between areas', 'within-areas': 'Within areas' },
      default: 'all',
    },
    alpha: {
      kind: 'fraction',
      label: 'Family-wise error',
      help: 'The chance of even one false edge among the pairs tested.',
      default: 0.05,
      min: 0.0001,
      max: 0.5,
    },
    ...REPEAT_PARAMETERS,
    calibration: {
      kind: 'choice',
      label: 'Standard errors',
      help: 'The published method gives all units one pattern in time. Guarded errors are wider for any pair that varies more from trial to trial than that allows.',
      options: { guarded: 'Guarded', separable: 'As published' },
      default: 'guarded',
      advanced: true,
    },
    penalty: {
      kind: 'number',
      label: 'Penalty',
      help: 'The group-lasso penalty, as a multiple of its theoretical rate. A large one lets indirect links through.',
      default: 0.25,
      min: 0,
      max: 10,
      advanced: true,
    },
    draws: {
      kind: 'integer',
      label: 'Bootstrap draws',
      help: 'More draws give steadier thresholds and smaller possible p-values.',
      default: 3000,
      min: 100,
      max: 1_000_000,
      advanced: true,
    },
  },
  tables: TABLES,
  tasks: TASKS,

  cost: ({ slices, units, seconds }, { bin, draws }) =>
    (seconds / bin) * units * (2e-7 + 3e-9 * units) + draws * slices * units ** 2 * (3e-8 + 7e-10 * units),

  async run(slices, parameters, context) {
    const { alpha, draws } = parameters;
    if (alpha * draws < 5) {
      throw new UsageError(
        `A family-wise error of ${percent(alpha)} needs at least ${counted(Math.ceil(5 / alpha), 'draw')}.`,
        'draws',
      );
    }
    const conditions = [...Map.groupBy(slices, (slice) => slice.condition)];
    const tests: GroupTest[] = [];
    const shortfalls: string[] = [];
    for (const [index, [group, members]] of conditions.entries()) {
      const stage = (label: string, until: number): void =>
        context.stage(label, (index + until) / conditions.length);
      stage('Counting spikes', 0.2);
      try {
        const prepared = await prepare(members, parameters, context);
        const test = {
          ...prepared,
          group,
          outcome: await runTest(prepared, parameters, { map: context.map, stage }),
        };
        warnAbout(test, parameters, context);
        tests.push(test);
      } catch (error) {
        if (!(error instanceof TooLittleData)) throw error;
        shortfalls.push(error.message);
        context.warn(`Too little data for a test${group === null ? '' : ` of ${group}`}: ${error.message}.`);
      }
    }
    if (tests.some((test) => test.sessions.length > 1)) {
      context.warn(
        'Units were matched across sessions by name. Sorted units are seldom the same cells on another day: check that these are.',
      );
    }
    const summary =
      tests.length > 0
        ? summarise(tests, PAIR_PHRASES[parameters.pairs], alpha)
        : `Too little data to test for coupling: ${shortfalls[0]}.`;
    return { summary, tables: tablesOf(tests, alpha) };
  },

  charts,

  methods: ({ bin, pairs, alpha, minRate, driftBlocks, calibration, penalty, draws }) =>
    `Spikes were counted in bins of ${duration(bin)}, and from the square root of each count its mean over the trials of ` +
    `the same session and condition was subtracted${driftBlocks > 1 ? `, within each of ${driftBlocks} consecutive blocks of trials` : ''}. ` +
    `Units were matched across sessions by name; those below ${minRate} spikes/s in any session were left out. Partial ` +
    `correlations were estimated by node-wise group-lasso regression across sessions (penalty ${penalty} times the ` +
    'theoretical rate) and debiased, and dependence between bins was estimated by banded regression (Liu et al., 2024). ' +
    (calibration === 'guarded'
      ? "A pair's standard error was raised to that implied by its variation across trials wherever that was larger. "
      : '') +
    `All ${PAIR_PHRASES[pairs]} were tested at once against ${counted(draws, 'Gaussian bootstrap draw')} of the largest ` +
    `statistic, at a family-wise error rate of ${percent(alpha)}.`,
});
