/** How well the model describes each unit and pair. */
import { mean, range, sum } from 'd3-array';
import { TableBuilder } from '../../contract/table.ts';
import { secondsOf } from '../../data/times.ts';
import { lagsOf } from '../../glm/basis.ts';
import { laggedBins, laggedProducts } from '../../glm/coincidences.ts';
import { columnsIn } from '../../glm/design.ts';
import { FAMILIES } from '../../glm/family.ts';
import { rescaleBins } from '../../glm/rescale.ts';
import { responseRows, responsesOf } from '../../glm/responses.ts';
import { allPairs } from '../../numerics/covariance.ts';
import { uniformityP } from '../../numerics/kolmogorov.ts';
import type { Random } from '../../numerics/random.ts';
import { residualsOf } from '../../point-process/rescaled.ts';
import { residualTables } from '../../point-process/residual-tables.ts';
import type { NamedResiduals } from '../../point-process/residual-tables.ts';
import { TABLES } from './declaration.ts';
import type { InputTables } from './declaration.ts';
import { runFilter } from './filter.ts';
import type { FittedSlice } from './fit-slice.ts';
import { HiddenModel } from './model.ts';
import { simulateFit } from './predict.ts';

export const MODEL = 'common-input';
const RATE_POINTS = 200;
/** Points on each side of a correlogram, which reaches twice the longest lag. */
const SIDE = 20;
/** The share of a simulation at the highest rate, beyond which it has run away. */
const RUNAWAY = 1e-3;

export interface UnitTables extends Pick<
  InputTables,
  'units' | 'responses' | 'rates' | 'correlograms' | 'quantiles' | 'serial'
> {
  ranAway: boolean;
}

export function tabulateUnits(fitted: readonly FittedSlice[], maxLag: number, random: Random): UnitTables {
  const rows = new TableBuilder(TABLES.units);
  const responses = new TableBuilder(TABLES.responses);
  const rates = new TableBuilder(TABLES.rates);
  const correlograms = new TableBuilder(TABLES.correlograms);
  const rescaled: NamedResiduals[] = [];
  let ranAway = false;
  for (const one of fitted) {
    const {
      slice: { group },
      units,
      bins,
      problem,
      size,
      point,
      predictions,
    } = one;
    const { bin, counts, firsts } = problem;
    const drawn = simulateFit(one, random);
    const simulated = drawn.capped > RUNAWAY ? null : drawn.counts;
    ranAway ||= !simulated;
    const fittedModel = new HiddenModel(problem, size);
    const network = fittedModel.networkAt(point);
    runFilter(network, { means: network.inputs });
    for (const [place, { name: unit }] of units.entries()) {
      const { gain, excerpts } = predictions[place];
      const residuals = residualsOf(
        rescaleBins(network.inputs[place], counts[place], FAMILIES.poisson, random),
      );
      rescaled.push({ unit, group, model: MODEL, ...residuals });
      const own = responsesOf(problem.designs[place], one.used, one.firstTerm - 1, fittedModel.starts[place]);
      for (const row of responseRows(own, one.slice, bin, (input) =>
        network.link.rate(fittedModel.offsets[place] + input),
      ))
        responses.add({ unit, ...row });
      rows.add({
        coefficients: columnsIn(problem.designs[place]),
        unit,
        group,
        ...residuals,
        drive: Math.hypot(...network.loadings.subarray(place * size, (place + 1) * size)),
        gain: units.length > 1 ? gain : NaN,
        rate: Number(mean(counts[place])) / bin,
        simulatedRate: simulated && Number(mean(simulated[place])) / bin,
        p: uniformityP(residuals.distance, residuals.spikes),
      });
      const [step, { start, zero }] = [Math.ceil(excerpts[0].length / RATE_POINTS), bins.segments[0]];
      for (let row = 0; row + step <= excerpts[0].length; row += step) {
        const [smoothed, others, blind] = excerpts.map(
          (means) => Number(mean(means.subarray(row, row + step))) / bin,
        );
        rates.add({
          unit,
          group,
          time: start - zero + secondsOf(row + step / 2, bin),
          smoothed,
          others,
          blind,
        });
      }
    }
    const half = Math.floor(lagsOf(maxLag, bin) / SIDE);
    const [width, side] = [2 * half + 1, Math.min(SIDE, 2 * lagsOf(maxLag, bin))];
    const pooled = (byLag: Float64Array): number[] =>
      range(2 * side + 1).map((at) => sum(byLag.subarray(at * width, (at + 1) * width)));
    const pairs = pooled(laggedBins(firsts, side * width + half));
    for (const [a, b] of allPairs(units.length)) {
      const [observed, model] = [counts, simulated].map((own) => {
        if (!own) return pairs.map(() => NaN);
        const chance = Number(mean(own[a])) * Number(mean(own[b]));
        return pooled(laggedProducts(own[a], own[b], firsts, side * width + half)).map(
          (count, at) => count / (chance * pairs[at]),
        );
      });
      for (const at of observed.keys())
        correlograms.add({
          source: units[a].name,
          target: units[b].name,
          group,
          lag: secondsOf((at - side) * width, bin),
          observed: observed[at],
          simulated: model[at],
        });
    }
  }
  return {
    units: rows.finish(),
    responses: responses.finish(),
    rates: rates.finish(),
    correlograms: correlograms.finish(),
    ...residualTables(rescaled),
    ranAway,
  };
}
