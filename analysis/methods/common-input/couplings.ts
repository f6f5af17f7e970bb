/** Each pair's filters and tests, with hidden inputs and without. */
import { TableBuilder } from '../../contract/table.ts';
import { sharesElectrode } from '../../data/session.ts';
import { secondsOf } from '../../data/times.ts';
import { columnsOf } from '../../glm/design.ts';
import { clearestKnot, filterRows, filtersOf } from '../../glm/filters.ts';
import { waldOf } from '../../glm/newton.ts';
import { stretchOf } from '../../glm/swings.ts';
import { SAME_ELECTRODE } from '../../glm/warnings.ts';
import { dotAt } from '../../numerics/gram.ts';
import { benjaminiHochberg } from '../../numerics/multiple-testing.ts';
import { chiSquareTail } from '../../numerics/tails.ts';
import { controlDiscoveries } from '../../pairs/edges.ts';
import { TABLES } from './declaration.ts';
import type { InputTables } from './declaration.ts';
import type { FittedSlice } from './fit-slice.ts';
import { HiddenModel } from './model.ts';

export const NEEDS_INPUTS = 'needs the inputs';

export interface Couplings extends Pick<InputTables, 'edges' | 'filters' | 'plainFilters'> {
  /** Each as a target and a source. */
  separated: string[][];
}

export function tabulateCouplings(fitted: readonly FittedSlice[], fdr: number): Couplings {
  const rows = new TableBuilder(TABLES.edges);
  const [filters, plainFilters] = [new TableBuilder(TABLES.filters), new TableBuilder(TABLES.filters)];
  const separated: string[][] = [];
  /** By edge: the plain GLM's p-value, and that of its filter being the true one. */
  const [plainP, sameP]: number[][] = [[], []];
  for (const {
    slice: { group },
    units,
    problem,
    size,
    firstTerm,
    used,
    fits: [plain],
    predictions,
    plainPredictions,
    inflations,
    plainInflations,
    swings,
  } of fitted) {
    const model = new HiddenModel(problem, size, []);
    const { loadings } = model.partsOf(used.coefficients);
    const change = {
      ...used,
      coefficients: used.coefficients.map((value, column) => value - (plain.coefficients[column] ?? 0)),
    };
    for (const [target, design] of problem.designs.entries()) {
      const [own, plainOwn] = [used, plain].map((fit) =>
        filtersOf(design, problem.counts[target], firstTerm, fit, model.starts[target]),
      );
      for (const [source, filter] of own.entries()) {
        const pair = { source: units[source].name, target: units[target].name, group };
        const [inflation, plainInflation] = [inflations[target][source], plainInflations[target][source]];
        for (const row of filterRows(filter, problem.bin, inflation)) filters.add({ ...pair, ...row });
        for (const row of filterRows(plainOwn[source], problem.bin, plainInflation))
          plainFilters.add({ ...pair, ...row });
        if (filter.separated) separated.push([pair.target, pair.source]);
        if (source === target) continue;
        const columns = columnsOf(design, firstTerm + source).map((column) => model.starts[target] + column);
        const plainScore = waldOf(plain, columns) / plainInflation;
        // An input that is spent on two units' unrelated bursts makes filters between them, to offset it.
        const score = Math.min(
          waldOf(used, columns) / inflation,
          stretchOf(swings, source, target) > 0 ? plainScore : Infinity,
        );
        plainP.push(chiSquareTail(plainScore, columns.length));
        sameP.push(chiSquareTail(waldOf(change, columns) / inflation, columns.length));
        rows.addSome({
          ...pair,
          directed: true,
          caution: sharesElectrode(units[source], units[target]) ? SAME_ELECTRODE : null,
          weight: predictions[target].weights[source],
          score,
          inflation,
          p: chiSquareTail(score, columns.length),
          lag: secondsOf(filter.lags[clearestKnot(filter)], problem.bin),
          plainWeight: plainPredictions[target].weights[source],
          shared: dotAt(loadings, source * size, loadings, target * size, size),
        });
      }
    }
  }
  const edges = controlDiscoveries(rows.finish(), fdr);
  const plainQ = benjaminiHochberg(plainP);
  const verdict = edges.significant.map((is, row) =>
    is ? 'connection' : !(plainQ[row] <= fdr) ? null : sameP[row] <= 0.05 ? 'common input' : 'undecided',
  );
  const caution = edges.significant.map((is, row) => {
    const needsInputs = is && (plainQ[row] > fdr || edges.weight[row] * edges.plainWeight[row] < 0);
    return [edges.caution[row], needsInputs && NEEDS_INPUTS].filter(Boolean).join(', ') || null;
  });
  return {
    edges: { ...edges, plainQ, verdict, caution },
    filters: filters.finish(),
    plainFilters: plainFilters.finish(),
    separated,
  };
}
