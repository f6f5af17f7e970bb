import { range } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { checkRows } from '../../pairs/edges.ts';
import type { Plan, Replicate } from './bootstrap.ts';
import type { BootstrapTables, Parameters } from './declaration.ts';
import { prepareSubjects } from './prepare.ts';
import { summarise, warningsOf } from './report.ts';
import { tabulate } from './tabulate.ts';
import { fitUnit, hypothesisOf, replicateBatch } from './tasks.ts';
import type { Batch } from './tasks.ts';

const BATCH = 25;

/** By plan, then scheme. */
async function replicateAll(
  plans: Plan[],
  { schemes, replicates }: Parameters,
  context: RunContext,
): Promise<Replicate[][][]> {
  const batches = [...plans.keys()].flatMap((plan) =>
    schemes.flatMap((scheme) =>
      range(0, replicates, BATCH).map((done): Batch => ({
        plan,
        scheme,
        count: Math.min(BATCH, replicates - done),
      })),
    ),
  );
  const drawn = plans.map(() => schemes.map((): Replicate[] => []));
  for (const [index, own] of (await context.map(replicateBatch, plans, batches)).entries())
    drawn[batches[index].plan][schemes.indexOf(batches[index].scheme)].push(...own);
  return drawn;
}

export async function runBootstrap(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: BootstrapTables }> {
  const subjects = prepareSubjects(slices, parameters, context);
  checkRows(
    subjects.length * parameters.schemes.length * parameters.replicates,
    'Choose fewer units, schemes or replicates.',
  );
  context.stage('Fitting each unit', 0.2);
  const fits = await context.map(fitUnit, parameters, subjects);
  context.stage('Drawing replicates', hypothesisOf(parameters).length > 0 ? 0.55 : 1);
  const replicates = await replicateAll(
    fits.map(({ plan }) => plan),
    parameters,
    context,
  );
  context.stage('Testing the given values', 1);
  const tested = await replicateAll(
    fits.flatMap(({ test }) => test?.plan ?? []),
    parameters,
    context,
  );
  const outcomes = subjects.map((subject, index) => ({
    ...subject,
    ...fits[index],
    replicates: replicates[index],
    underHypothesis: tested[index] ?? [],
  }));
  warnAll(context, warningsOf(outcomes, parameters));
  const tables = tabulate(outcomes, parameters);
  return { summary: summarise(tables, parameters), tables };
}
