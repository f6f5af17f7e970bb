import type { RunContext } from '../../contract/analysis.ts';
import type { Slice } from '../../data/slice.ts';
import { unknownName } from '../../errors.ts';
import { binTogether, checkBins, poseUnits } from '../../glm/pose.ts';
import { swingRows } from '../../glm/swings.ts';
import { checkRows } from '../../pairs/edges.ts';
import type { GlmTables, Parameters } from './declaration.ts';
import { fitUnit } from './fit-unit.ts';
import { summarise, warningsOf } from './report.ts';
import { tabulate } from './tabulate.ts';
import type { FittedSlice } from './tabulate.ts';

const MOST_BINS = 30_000_000;

async function fitSlice(slice: Slice, parameters: Parameters, context: RunContext): Promise<FittedSlice[]> {
  const { maxLag, history, targets: wanted } = parameters;
  const bin = Number(parameters.bin);
  checkBins(slice, bin, MOST_BINS);
  const { units, bins } = binTogether(slice, bin, Math.max(maxLag, history), context);
  const targets = [...units.keys()].filter(
    (unit) => wanted.length === 0 || wanted.includes(units[unit].name),
  );
  if (targets.length === 0) return [];
  checkRows(targets.length * units.length * parameters.knots, 'Choose fewer units.');
  const fits = await context.map(
    fitUnit,
    { ...poseUnits(slice, units, bins, parameters), parameters, swings: swingRows(bins) },
    targets,
  );
  return [{ slice, units, fits: fits.map((fit, place) => ({ ...fit, target: targets[place] })) }];
}

export async function runGlm(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: GlmTables }> {
  const names = [...new Set(slices.flatMap(({ units }) => units.map(({ name }) => name)))];
  const unknown = parameters.targets.find((name) => !names.includes(name));
  if (unknown !== undefined) throw unknownName('unit', unknown, names, 'targets');
  const fitted: FittedSlice[] = [];
  for (const [index, slice] of slices.entries()) {
    context.stage('Fitting each unit', (index + 1) / slices.length);
    fitted.push(...(await fitSlice(slice, parameters, context)));
  }
  const tables = tabulate(fitted, parameters);
  for (const warning of warningsOf(fitted, tables, parameters)) context.warn(warning);
  return { summary: summarise(tables, parameters), tables };
}
