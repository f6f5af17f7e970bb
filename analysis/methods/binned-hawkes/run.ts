import type { RunContext } from '../../contract/analysis.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { excitationAt } from '../../exponential/likelihood.ts';
import { rescale } from '../../exponential/rescale.ts';
import type { Windows } from '../../exponential/windows.ts';
import { windowsOf } from './counts.ts';
import type { BinnedTables, Method, Parameters } from './declaration.ts';
import { branchingErrors } from './errors.ts';
import { regress } from './inar.ts';
import { monteCarloEm } from './mcem.ts';
import type { Model } from './model.ts';
import { prepare } from './prepare.ts';
import type { Problem } from './prepare.ts';
import { summarise, warningsOf } from './report.ts';
import { tabulate } from './tabulate.ts';
import type { Fitted, MethodFit } from './tabulate.ts';
import { fitTimes } from './tasks.ts';

/** The share of a slice's work that the loop takes, if it runs to its last iteration. */
const LOOP = 0.8;

async function fitSlice(
  slice: Slice,
  problem: Problem,
  parameters: Parameters,
  context: RunContext,
  stage: (label: string, share: number) => void,
): Promise<Fitted> {
  const { counts, limits, bin, exact } = problem;
  const em = await monteCarloEm(counts, limits, parameters, context, (done) =>
    stage(`Iteration ${done + 1}`, (LOOP * (done + 1)) / parameters.iterations),
  );
  stage('Standard errors and comparisons', 1);
  const errors = await branchingErrors(counts, em, limits, context);
  const times = exact ?? windowsOf(counts, em.samples[0]);
  const described = (method: Method, model: Model, converged: boolean): MethodFit => {
    // A regression's negative values would turn rescaled time back.
    const positive = model.map(({ spontaneous, branching, decay }) => ({
      spontaneous: Math.max(0, spontaneous),
      branching: branching.map((ratio) => Math.max(0, ratio)),
      decay,
    }));
    return {
      method,
      model,
      converged,
      rescaled: times.trains.map((train, unit) => rescale(train, times, positive[unit])),
    };
  };
  const fits = [described('mcem', em.model, em.converged)];
  const compare = async (
    method: 'exact' | 'binned',
    windows: Windows | null,
    width: number,
  ): Promise<void> => {
    if (!windows || !parameters.compare.includes(method)) return;
    const maxima = await context.map(fitTimes, { windows, limits, bin: width }, [...windows.trains.keys()]);
    fits.push(
      described(
        method,
        maxima.map(({ point }) => excitationAt(point)),
        maxima.every(({ converged }) => converged),
      ),
    );
  };
  await compare('exact', exact, 0);
  await compare('binned', windowsOf(counts, { times: counts.lows, labels: counts.labels }), bin);
  const lags = Math.min(parameters.lags, Math.floor(problem.usualBins / 2));
  const regression = parameters.compare.includes('inar') ? regress(counts, bin, lags, limits) : null;
  if (regression) fits.push(described('inar', regression.model, true));
  return {
    ...problem,
    group: slice.group,
    fits,
    errors,
    trace: em.trace,
    kernels: regression?.kernels ?? [],
  };
}

export async function runBinnedHawkes(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: BinnedTables }> {
  const fitted: Fitted[] = [];
  for (const [index, slice] of slices.entries()) {
    const problem = prepare(slices, slice, parameters, context);
    const stage = (label: string, share: number): void =>
      context.stage(label, (index + share) / slices.length);
    if (problem) fitted.push(await fitSlice(slice, problem, parameters, context, stage));
  }
  warnAll(
    context,
    fitted.flatMap((one) => warningsOf(one, parameters)),
  );
  const tables = tabulate(fitted, parameters);
  return { summary: summarise(tables, fitted), tables };
}
