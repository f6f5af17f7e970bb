import { least, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { conditionSlices } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { checkRows } from '../../pairs/edges.ts';
import { poseCondition } from './condition.ts';
import type { JointTables, Parameters } from './declaration.ts';
import { decorrelate } from './decorrelate.ts';
import { testOverlap } from './overlap.ts';
import { commonUnits, record } from './prepare.ts';
import { report } from './report.ts';
import { correlationScores, fusionWeights, keptSigns, sharedSigns, similarityMatrix } from './similarity.ts';
import { tabulate } from './tabulate.ts';
import type { Outcome } from './tabulate.ts';
import { fitTarget, testTarget } from './tasks.ts';
import { growTree } from './tree.ts';
import { penaltyGrid } from './tuning.ts';

async function fit(slices: Slice[], parameters: Parameters, context: RunContext): Promise<Outcome> {
  const units = [...slices[0].units.keys()];
  checkRows(slices.length * units.length ** 2, 'Choose fewer units or conditions.');
  context.stage('Filtering the spikes', 0.1);
  const conditions = await context.map(
    poseCondition,
    parameters.tau,
    slices.map((slice) => record(slice, parameters, context)),
  );
  const signs = conditions.map((condition) => keptSigns(correlationScores(condition), parameters));
  const correlated = signs.map((own) => sharedSigns(own, own));
  const similarity = similarityMatrix(signs, parameters.weights);
  const problem = { conditions, weights: fusionWeights(similarity), parameters };

  context.stage('De-correlating the sources', 0.25);
  const bySource = await context.map(decorrelate, conditions, units);
  const directions = conditions.map((_, place) => bySource.map((own) => own[place]));
  context.stage('Testing and tuning', 0.8);
  const grid = penaltyGrid(conditions.length, parameters);
  const tested = await context.map(testTarget, { ...problem, directions, grid }, units);
  const tuning = grid.map((penalties, point) => ({
    ...penalties,
    point,
    ebic: sum(tested, ({ path }) => path[point].ebic),
    selected: sum(tested, ({ path }) => path[point].selected),
  }));
  const bestAt = (fusion: number | null): (typeof tuning)[number] =>
    least(
      tuning.filter((own) => fusion === null || own.fusion === fusion),
      ({ ebic }) => ebic,
    ) ?? tuning[0];
  const chosen = bestAt(conditions.length > 1 ? parameters.fusion : 0);

  context.stage('Fitting jointly', 0.95);
  const joint = await context.map(
    fitTarget,
    { ...problem, ...chosen },
    tested.map(({ refits }, target) => ({ target, refits })),
  );
  context.stage('Drawing random networks', 1);
  // Fusion makes networks share edges, so those fitted alone are tested.
  const alone = bestAt(0).point;
  const edges = conditions.map((_, place) =>
    tested.flatMap(({ path }, target) =>
      path[alone].inputs[place].flatMap((source) =>
        source === target ? [] : target * units.length + source,
      ),
    ),
  );
  return {
    ...problem,
    slices,
    tested,
    joint,
    similarity,
    correlated,
    order: growTree(similarity, correlated),
    overlap: await testOverlap({ units: units.length, edges }, parameters.permutations, context),
    tuning: tuning.map((own) => ({ ...own, ebic: own.ebic - bestAt(null).ebic, chosen: own === chosen })),
  };
}

export async function runJointHawkes(
  given: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: JointTables }> {
  const slices = commonUnits(parameters.pool ? given : conditionSlices(given), parameters, context);
  const units = slices[0]?.units ?? [];
  if (units.length === 1) context.exclude(units[0].name, null, 'no other unit to pair it with');
  const outcome = units.length > 1 ? await fit(slices, parameters, context) : null;
  const tables = tabulate(outcome, parameters);
  return { summary: report(tables, slices, parameters, context), tables };
}
