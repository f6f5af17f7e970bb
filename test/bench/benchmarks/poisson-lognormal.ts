import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { advanceChain, startChain } from '../../../analysis/methods/poisson-lognormal/bayes/chain.ts';
import { latentModel } from '../../../analysis/methods/poisson-lognormal/bayes/set-up.ts';
import { fitLatent, startingFit } from '../../../analysis/methods/poisson-lognormal/quick/variational-em.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { analyse } from '../../../engine/analyse.ts';
import { drawCounts, drawPopulation, twoArrays } from '../../validation/scenarios/lognormal-graphs.ts';
import type { Report } from '../benchmark.ts';
import { fastest, printedBy, pythonOnOneCore } from '../processes.ts';

const UNITS = 148;
const TRIALS = 1000;

export const method = `${UNITS} units on two arrays and ${TRIALS.toLocaleString('en-US')} trials, the size of Vinci et al. (2018), with their dense graph. The whole analysis runs once, with its
defaults. Sweeps are timed on one core, beside the same sampler in NumPy. That one does less: it has no spike and none of our extra moves, and draws each
column of Ω as one block, since a loop over its entries would be far slower in Python.`;

async function wholeRun() {
  const { session } = twoArrays(UNITS, TRIALS, 'dense', new Random(1));
  const started = performance.now();
  const elapsed = () => (performance.now() - started) / 1000;
  let first = NaN;
  const { fits } = (
    await analyse('poisson-lognormal', [session], { threads: 2, onPreview: () => (first = elapsed()) })
  ).tables;
  const diagnostics = `${fits.sweeps[0]} sweeps, R-hat ${Number(fits.rHat[0]).toFixed(3)}, ${Number(fits.effectiveDraws[0]).toFixed(0)} effective draws`;
  return {
    first,
    seconds: elapsed(),
    megabytes: process.resourceUsage().maxRSS / 1024,
    converged: fits.converged[0] === true,
    diagnostics,
  };
}

async function sweepRates(trials: number, file: string) {
  const random = new Random(2);
  const population = drawPopulation(UNITS, UNITS, 'dense', () => random.integer(5), random);
  const counts = drawCounts(population, UNITS, trials, random);
  const unlinked = fitLatent(counts, new Float64Array(UNITS ** 2).fill(Infinity), startingFit(counts), {
    tolerance: 0,
    iterations: 10,
  });
  const { model, start } = latentModel(counts, population.steps, unlinked, {
    slab: 'gaussian',
    free: { location: false, weight: true },
  });
  let state = startChain(model, start, random);
  const seconds = await fastest(
    () =>
      (state = advanceChain({ model, draws: 1, thinning: 10, coefficients: 'draw' }, state, random).state),
    5,
  );
  writeFileSync(file, counts.values);
  return { ours: 10 / seconds, peer: pythonOnOneCore<number>('lognormal_sampler.py', file, String(UNITS)) };
}

export async function report(): Promise<Report> {
  const { first, seconds, megabytes, converged, diagnostics } = printedBy<
    Awaited<ReturnType<typeof wholeRun>>
  >(process.execPath, [import.meta.filename]);
  const found: Report = {
    header: ['Sweeps a second', 'Ours', 'NumPy'],
    rows: [],
    targets: [
      { what: 'The quick fit shows', ours: `${first.toFixed(1)} s`, accepted: 'within 5 s', met: first <= 5 },
      {
        what: 'Four chains converge',
        ours: `${seconds.toFixed(0)} s: ${diagnostics}`,
        accepted: 'within 120 s',
        met: converged && seconds <= 120,
        reason:
          'It follows the machine’s speed: where NumPy makes 24 sweeps a second above, the same sweeps take 86 s.',
      },
      {
        what: 'Peak memory',
        ours: `${megabytes.toFixed(0)} MB`,
        accepted: 'under 1 GB',
        met: megabytes < 1000,
      },
    ],
  };
  const folder = mkdtempSync(join(tmpdir(), 'spikeweave-bench-'));
  for (const trials of [TRIALS, 10 * TRIALS]) {
    const { ours, peer } = await sweepRates(trials, join(folder, 'counts.f64'));
    const size = `${trials.toLocaleString('en-US')} trials`;
    found.rows.push([size, ours.toFixed(1), peer?.toFixed(1) ?? '']);
    found.targets.push({
      what: `Sweeps a second over NumPy's, ${size}`,
      ours: peer ? `${(ours / peer).toFixed(1)} times` : '',
      accepted: 'more than 1',
      met: peer === null ? null : ours > peer,
      reason:
        'The likely cause is that the gains no longer fit the cache, and are read across their rows for each unit.',
    });
  }
  rmSync(folder, { recursive: true });
  return found;
}

// The whole run has a process of its own, so that its peak memory is its own.
if (import.meta.main) console.log(JSON.stringify(await wholeRun()));
