/** The three stages and their follow-up, spread over threads. */
import { maxIndex, range, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { sharedFloat64 } from '../../data/times.ts';
import { allPairs } from '../../numerics/covariance.ts';
import type { Pair } from '../../numerics/covariance.ts';
import { cellGrams } from './cells.ts';
import type { Cells } from './cells.ts';
import type { Course } from './course.ts';
import { inputCourses, partialCourse } from './follow-up.ts';
import { localMoments } from './kernel.ts';
import type { LocalMoments } from './kernel.ts';
import { localLasso } from './local-lasso.ts';
import type { Tuning } from './local-lasso.ts';
import { memoryOf } from './memory.ts';
import type { Memory } from './memory.ts';
import { localPrecision, residualsOf } from './precision.ts';
import type { Bounding, LocalPrecision } from './precision.ts';
import { selectCurves } from './select.ts';
import type { Selection } from './select.ts';

export const TASKS = { localLasso, selectCurves, memoryOf, inputCourses, localPrecision, partialCourse };

type Context = Pick<RunContext, 'map'>;

export interface Penalties {
  localPenalty: number | null;
  curvePenalty: number | null;
}

export interface Lagged {
  moments: LocalMoments;
  pilot: Float64Array;
  /** Of each target's λ₁, halfway through. */
  localTunings: Tuning[];
  selections: Selection[];
  memories: Memory[];
}

/** A pair at one lag, which is 0 within a bin. */
export interface Link {
  source: number;
  target: number;
  lag: number;
  /** If not, it only came nearest. */
  selected: boolean;
  course: Course;
}

/** Stages 1 and 2. */
export async function fitLagged(
  cells: Cells,
  bandwidth: number,
  { localPenalty, curvePenalty }: Penalties,
  context: Context,
  between?: () => void,
): Promise<Lagged> {
  const [moments, times] = [localMoments(cells, bandwidth), cells.places.length];
  const local = await context.map(localLasso, { moments, penalty: localPenalty }, range(times));
  const pilot = sharedFloat64(local[0].levels.length * times);
  for (const [time, { levels }] of local.entries())
    for (let at = 0; at < levels.length; at++) pilot[at * times + time] = levels[at];
  between?.();
  const selections = await context.map(
    selectCurves,
    { moments, pilot, penalty: curvePenalty },
    range(cells.series),
  );
  const memories = await context.map(memoryOf, moments, range(cells.series));
  return { moments, pilot, memories, localTunings: local[times >> 1].tunings, selections };
}

/** A target with no selected input gets the course of its runner-up, so that there is always something to look at. */
export async function laggedLinks(
  { moments, selections, memories }: Lagged,
  context: Context,
): Promise<Link[]> {
  const { series } = moments.cells;
  const items = selections.map(({ selected, runnerUp }, target) => {
    const inputs = selected.filter((predictor) => predictor % series !== target);
    return { target, inputs: inputs.length > 0 || runnerUp === undefined ? inputs : [runnerUp] };
  });
  const courses = await context.map(inputCourses, { moments, memories }, items);
  return items.flatMap(({ target, inputs }) =>
    inputs.map((predictor, place) => ({
      source: predictor % series,
      target,
      lag: 1 + Math.floor(predictor / series),
      selected: selections[target].selected.includes(predictor),
      course: courses[target][place],
    })),
  );
}

export interface SameBin {
  precisions: (LocalPrecision | null)[];
  links: Link[];
}

/** Stage 3, the graph of eq. 3.14, and its courses. */
export async function fitSameBin(
  { moments: lagged, selections, memories }: Lagged,
  bandwidth: number,
  bounding: Omit<Bounding, 'residuals'>,
  context: Context,
  between?: () => void,
): Promise<SameBin> {
  const { cells } = lagged;
  const { series, places } = cells;
  const errors = residualsOf(cells, selections);
  const residuals = { cells: errors, grams: cellGrams(errors), bandwidth };
  const precisions = await context.map(localPrecision, { residuals, ...bounding }, range(places.length));
  const linked = new Set(precisions.flatMap((own) => own?.linked.map(([a, b]) => a * series + b) ?? []));
  const pairs: Pair[] = allPairs(series).filter(([a, b]) => linked.has(a * series + b));
  const neighbours = range(series).map((): number[] => []);
  for (const [a, b] of pairs) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  between?.();
  const moments = bandwidth === lagged.bandwidth ? lagged : localMoments(cells, bandwidth);
  const predictors = selections.map(({ selected }) => selected);
  const courses = await context.map(partialCourse, { moments, predictors, neighbours, memories }, pairs);
  return {
    precisions,
    links: pairs.map(([source, target], at) => ({
      source,
      target,
      lag: 0,
      selected: true,
      course: courses[at],
    })),
  };
}

/** Keeps the ratio finite where later lags are all zero. */
const NORM_FLOOR = 0.1;

/** For each lag, the mean over time of ‖Âₖ‖_F, and the sum of those from k on over the sum beyond k (§7.1). */
export function lagRatios({ moments: { cells }, selections }: Lagged): {
  norms: number[];
  ratios: number[];
  order: number;
} {
  const { series, lags, places } = cells;
  const squares = range(lags).map(() => new Float64Array(places.length));
  for (const { selected, levels } of selections) {
    for (const [place, predictor] of selected.entries())
      for (const [time, level] of levels[place].entries())
        squares[Math.floor(predictor / series)][time] += level ** 2;
  }
  const norms = squares.map((own) => sum(own, Math.sqrt) / places.length);
  const ratios = norms.map((norm, lag) => 1 + norm / (NORM_FLOOR + sum(norms.slice(lag + 1))));
  return { norms, ratios, order: 1 + maxIndex(ratios) };
}
