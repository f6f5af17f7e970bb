import { TableBuilder } from '../../contract/table.ts';
import { sharesElectrode } from '../../data/session.ts';
import type { Unit } from '../../data/session.ts';
import type { Slice } from '../../data/slice.ts';
import { secondsOf } from '../../data/times.ts';
import { FAMILIES } from '../../glm/family.ts';
import { filterRows } from '../../glm/filters.ts';
import { responseRows } from '../../glm/responses.ts';
import { SAME_ELECTRODE } from '../../glm/warnings.ts';
import { uniformityP } from '../../numerics/kolmogorov.ts';
import { controlDiscoveries } from '../../pairs/edges.ts';
import { residualTables } from '../../point-process/residual-tables.ts';
import type { NamedResiduals } from '../../point-process/residual-tables.ts';
import { TABLES } from './declaration.ts';
import type { GlmTables, Parameters } from './declaration.ts';
import type { UnitFit } from './fit-unit.ts';

export interface FittedSlice {
  slice: Slice;
  units: Unit[];
  fits: (UnitFit & { target: number })[];
}

export const MODEL = 'glm';

export function tabulate(fitted: readonly FittedSlice[], parameters: Parameters): GlmTables {
  const bin = Number(parameters.bin);
  const edges = new TableBuilder(TABLES.edges);
  const filters = new TableBuilder(TABLES.filters);
  const responses = new TableBuilder(TABLES.responses);
  const rows = new TableBuilder(TABLES.units);
  const rescaled: NamedResiduals[] = [];
  for (const { slice, units, fits } of fitted) {
    const { group } = slice;
    for (const { residuals, ...fit } of fits) {
      const { name: unit } = units[fit.target];
      const [baseline, history, coupled] = fit.heldOut;
      rows.add({
        unit,
        group,
        ...fit,
        ...residuals,
        baseline,
        history,
        coupled,
        p: uniformityP(residuals.distance, residuals.spikes),
      });
      rescaled.push({ unit, group, model: MODEL, ...residuals });
      const rateOf = (input: number): number =>
        FAMILIES[parameters.family].means(Float64Array.of(fit.offset + input))[0] / bin;
      for (const row of responseRows(fit.responses, slice, bin, rateOf)) responses.add({ unit, ...row });
      for (const [source, filter] of fit.filters.entries()) {
        const pair = { source: units[source].name, target: unit, group };
        const coupling = fit.couplings[source];
        for (const row of filterRows(filter, bin, coupling?.inflation)) filters.add({ ...pair, ...row });
        if (source === fit.target) continue;
        edges.addSome({
          ...pair,
          directed: true,
          caution: !coupling
            ? 'collinear'
            : sharesElectrode(units[source], units[fit.target])
              ? SAME_ELECTRODE
              : null,
          ...(coupling && {
            ...coupling,
            score: coupling.statistic,
            lag: secondsOf(filter.lags[coupling.knot], bin),
            gain: Math.exp(filter.coefficients[coupling.knot]),
          }),
        });
      }
    }
  }
  return {
    edges: controlDiscoveries(edges.finish(), parameters.fdr),
    filters: filters.finish(),
    responses: responses.finish(),
    units: rows.finish(),
    ...residualTables(rescaled),
  };
}
