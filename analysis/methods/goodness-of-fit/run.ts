import { groups, rollups } from 'd3-array';
import type { RunContext, Tables } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import type { Slice } from '../../data/slice.ts';
import { benjaminiHochberg } from '../../numerics/multiple-testing.ts';
import { TOO_FEW_SPIKES } from '../../point-process/joint-units.ts';
import { residualTables } from '../../point-process/residual-tables.ts';
import { allNamed, counted, listed, named } from '../../wording.ts';
import { MODELS, PARAMETERS, TABLES } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { hasEnoughSpikes, judgeUnit } from './judge.ts';
import type { Judgement, PreparedSlice } from './judge.ts';
import { prepareSlice } from './prepare.ts';

export type FitTables = Tables<typeof TABLES>;

/** The share of the run that finding each unit's inputs takes. */
const PREPARING = 0.05;
/** Below this many spikes, few departures from a model can show. */
const FEW_SPIKES = 100;
const NO_MODEL = 'none';

/** Each row's p-value, adjusted among the rows of its family; NaN where it has none. */
function adjusted<Row extends { p: number | null }>(
  rows: readonly Row[],
  familyOf: (row: Row) => string,
): Map<Row, number> {
  return new Map(
    groups(rows, familyOf).flatMap(([, family]) => {
      const qValues = benjaminiHochberg(family.map(({ p }) => p ?? NaN));
      return family.map((row, index) => [row, qValues[index]] as const);
    }),
  );
}

function tabulate(byUnit: readonly Judgement[][], inputs: readonly string[], fdr: number): FitTables {
  const verdicts = new TableBuilder(TABLES.verdicts);
  const units = new TableBuilder(TABLES.units);
  const tests = new TableBuilder(TABLES.tests);
  const qValues = adjusted(byUnit.flat(), ({ model }) => model);
  for (const [index, judgements] of byUnit.entries()) {
    const rows = judgements.map((judgement) => {
      const q = qValues.get(judgement) ?? NaN;
      return { ...judgement, q, rejected: judgement.p === null ? null : q <= fdr };
    });
    for (const row of rows) verdicts.add({ ...row, failure: row.rejected === false ? null : row.failure });
    const model =
      rows.find(({ rejected }) => rejected === false)?.model ??
      (rows.some(({ rejected }) => rejected) ? NO_MODEL : null);
    units.add({ ...rows[0], model, inputs: inputs[index] || null });
  }
  const outcomes = byUnit
    .flat()
    .flatMap(({ unit, group, model, tests: own }) =>
      Object.entries(own).map(([test, outcome]) => ({ unit, group, model, test, ...outcome })),
    );
  const testQ = adjusted(outcomes, ({ model, test }) => `${model} ${test}`);
  for (const row of outcomes) tests.add({ ...row, q: testQ.get(row) ?? null });
  return {
    verdicts: verdicts.finish(),
    units: units.finish(),
    tests: tests.finish(),
    ...residualTables(byUnit.flat()),
  };
}

function summarise({ units, verdicts }: FitTables, { models }: Parameters): string {
  const total = units.model.filter((model) => model !== null).length;
  if (total === 0) return 'Too little data: no unit could be judged.';
  const described = MODELS.map((model) => ({
    model,
    count: units.model.filter((own) => own === model).length,
  })).filter(({ count }) => count > 0);
  const richest = MODELS.findLast((model) => models.includes(model));
  const faults = verdicts.failure
    .filter((_, row) => verdicts.rejected[row] && verdicts.model[row] === richest)
    .map((failure) => failure?.split(', ')[0]);
  const commonest = rollups(
    faults,
    (same) => same.length,
    (fault) => fault,
  )
    .sort((a, b) => b[1] - a[1])
    .at(0)?.[0];
  const none = units.model.filter((model) => model === NO_MODEL).length;
  const name = (model: (typeof MODELS)[number]): string =>
    PARAMETERS.models.options[model].replace('Inh', 'inh');
  if (total === 1) {
    const who = named('unit', String(units.unit[units.model.findIndex((model) => model !== null)]));
    return none > 0
      ? `Every model is rejected for ${who}${commonest ? ` (${commonest})` : ''}.`
      : `The simplest model not rejected for ${who} is ${name(described[0].model)}.`;
  }
  const cases = new Set(units.group).size > 1 ? `${total} cases (units by group)` : counted(total, 'unit');
  const why = commonest ? ` (most often ${commonest})` : '';
  if (described.length === 0)
    return `Every model is rejected for all ${cases}${why && `, the richest most often as ${commonest}`}.`;
  const parts = described.map(({ model, count }) => `${name(model)} for ${count}`);
  return `Of ${cases}, the simplest model not rejected is ${listed(parts)}${none > 0 ? `; every model is rejected for ${none}${why}` : ''}.`;
}

function warnAboutVerdicts({ verdicts }: FitTables, context: RunContext): void {
  const names = (test: (row: number) => boolean): string[] => [
    ...new Set(verdicts.unit.filter((_, row) => test(row)).map(String)),
  ];
  const weak = names((row) => verdicts.spikes[row] < FEW_SPIKES && verdicts.rejected[row] === false);
  if (weak.length > 0)
    context.warn(
      `With fewer than ${FEW_SPIKES} spikes from ${allNamed('unit', weak)}, a model that is not rejected may still be far from true.`,
    );
  for (const reason of new Set(verdicts.failure.filter((_, row) => verdicts.rejected[row] === null))) {
    context.warn(
      `Some models have no verdict for ${allNamed(
        'unit',
        names((row) => verdicts.failure[row] === reason),
      )}: ${reason}.`,
    );
  }
}

export async function runGoodnessOfFit(
  recorded: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: FitTables }> {
  const slices: PreparedSlice[] = [];
  const items: [slice: number, unit: number][] = [];
  for (const [index, slice] of recorded.entries()) {
    const stage = (share: number): void =>
      context.stage('Finding each unit’s inputs', (PREPARING * (index + share)) / recorded.length);
    const prepared = await prepareSlice(slice, parameters, context, stage);
    slices.push(prepared);
    for (const [place, unit] of prepared.slice.units.entries()) {
      if (hasEnoughSpikes(prepared, unit)) items.push([index, place]);
      else context.exclude(unit.name, slice.group, TOO_FEW_SPIKES);
    }
  }
  // The least p-value is 1 / (replicates + 1), and a lone rejection needs the rate over the number of tests.
  const needed = Math.ceil(items.length / parameters.fdr);
  const replicates = parameters.replicates ?? Math.max(2000, 2 * needed) - 1;
  if (replicates < needed) {
    context.warn(
      `With ${counted(replicates, 'simulation')}, a model can be rejected only where it fails for several units. Allow ${needed} or more.`,
    );
  }
  context.stage('Simulating the fitted models', 1);
  const byUnit = await context.map(judgeUnit, { slices, parameters, replicates }, items, (judgements) =>
    context.preview({ rows: judgements.map(({ unit, group, model, p }) => ({ unit, group, model, p })) }),
  );
  const inputs = items.map(([index, place]) =>
    slices[index].inputs[place].map((source) => recorded[index].units[source].name).join(', '),
  );
  const tables = tabulate(byUnit, inputs, parameters.fdr);
  warnAboutVerdicts(tables, context);
  return { summary: summarise(tables, parameters), tables };
}
