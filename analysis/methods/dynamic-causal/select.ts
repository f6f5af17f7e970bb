/** From a fit, its thresholds and its refits to the edges that are drawn, and when. */
import { greatest, maxIndex, mean, range, sum } from 'd3-array';
import { holm } from '../../numerics/multiple-testing.ts';
import { dropCycles } from './acyclic.ts';
import { testChange } from './change.ts';
import type { Parameters } from './declaration.ts';
import { candidates, courseOf, edgeOf, endsOf, sizesOf, standardiser } from './evidence.ts';
import type { Ends, Sizes } from './evidence.ts';
import { stepCount } from './model.ts';
import { relaxedCourse } from './relax.ts';
import type { Problem } from './tasks.ts';

/** One source, lag and target. */
export interface Link extends Ends {
  edge: number;
  course: Float64Array;
  /** Its size over the threshold, as a whole and at each step. */
  score: number;
  levels: Float64Array;
  /** Its mean over the trial is beyond chance. */
  isLasting: boolean;
  /** What is reported in place of `course`, and half of the width of its band. */
  relaxed?: Float64Array;
  margins?: Float64Array;
  stability?: number;
  orientation?: number;
  directed: boolean;
  selected: boolean;
  active: boolean[];
  change?: { q: number; bin: number; isShown: boolean };
}

/** Sizes over the threshold: of the whole course, and at each step. */
type Measure = (edge: number, course: Float64Array) => Pick<Link, 'score' | 'levels' | 'isLasting'>;

/** The optimiser leaves weights of about a tenth of this where the penalty would leave none. */
export const LEAST_THRESHOLD = 0.01;
/** A selected edge is drawn down to this share of a threshold that allows for all pairs and times. */
const DRAWN = 0.5;
/** For bands of 90%. */
const BAND = 1.645;
const CHANGE_LEVEL = 0.05;

/** @param threshold δ, or the sizes that chance gives. */
export function measurer({ plan, trials }: Problem, threshold: number | Sizes): Measure {
  if (typeof threshold === 'number')
    return (_, course) => {
      const levels = course.map((weight) => Math.abs(weight) / Math.max(threshold, 1e-9));
      return { score: sizesOf(levels).peak, levels, isLasting: false };
    };
  const standardise = standardiser(plan, trials);
  return (edge, course) => {
    const standard = standardise(edge, course);
    const { peak, mean: average } = sizesOf(standard);
    // A lasting edge can pass on its mean and never reach the threshold for a peak.
    const bar = DRAWN * Math.min(peak, threshold.peak);
    return {
      score: Math.max(peak / threshold.peak, average / threshold.mean),
      isLasting: average > threshold.mean,
      levels: standard.map((value) => Math.abs(value) / bar),
    };
  };
}

export function linksOf({ plan }: Problem, weights: Float64Array, measure: Measure): Link[] {
  return candidates(plan).map((edge) => {
    const course = courseOf(plan, weights, edge);
    return {
      ...endsOf(plan, edge),
      ...measure(edge, course),
      edge,
      course,
      directed: true,
      selected: false,
      active: [],
    };
  });
}

/** The edge that a refit may have in a link's place. */
export function reverseOf({ plan }: Problem, { edge, lag, source, target }: Link): number {
  return lag > 0 ? edge : edgeOf(plan, { lag, source: target, target: source });
}

/** @param refits Each one's course for the link, and for its reverse. */
export function judgeLink(
  link: Link,
  refits: readonly Float64Array[][],
  measure: (course: Float64Array, isReverse: boolean) => number,
  { leastStability, source }: Parameters,
): Link {
  const hasIt = (course: Float64Array, isReverse: boolean): boolean =>
    measure(course, isReverse) > 1 && sum(course, (weight, step) => weight * link.course[step]) > 0;
  const found = refits.map(([own, reverse]) => [hasIt(own, false), link.lag === 0 && hasIt(reverse, true)]);
  const either = found.filter(([own, reverse]) => own || reverse).length;
  const stability = either / refits.length;
  const orientation = link.lag === 0 ? found.filter(([own]) => own).length / either : NaN;
  const alike = refits.filter((_, at) => found[at][0] || !found[at][1]).map(([own]) => own);
  return {
    ...link,
    stability,
    orientation,
    // Half of the trials differ from all of them by as much as all of them do from the truth.
    margins: link.course.map(
      (weight, step) => BAND * Math.sqrt(mean(alike, (own) => (own[step] - weight) ** 2) ?? NaN),
    ),
    // Only equal noise tells same-bin directions apart, and a count's noise is its rate.
    directed: link.lag > 0 || (source === 'signal' && !(orientation < leastStability)),
    selected: link.score > 1 && !(stability < leastStability),
  };
}

/** A lasting edge that shows no change does not come and go with the noise in its fit. */
function isOn({ levels, relaxed, course, isLasting, change }: Link, step: number): boolean {
  if (relaxed && isLasting && !change?.isShown) return relaxed[step] * sum(course) > 0;
  return levels[step] > 1 && !Number.isNaN(relaxed?.[step]);
}

/** Fills in `active`, with no same-bin cycle at any step. Gives the number of edges that were dropped for that. */
export function markActive({ plan }: Problem, links: readonly Link[]): number {
  const selected = links.filter((link) => link.selected);
  let dropped = 0;
  for (const step of range(stepCount(plan))) {
    const graph = new Float64Array(plan.series ** 2);
    for (const link of selected)
      if (link.lag === 0 && isOn(link, step)) graph[link.edge] = (link.relaxed ?? link.course)[step];
    dropped += dropCycles(graph, plan.series);
    for (const link of selected)
      link.active[step] = link.lag === 0 ? graph[link.edge] !== 0 : isOn(link, step);
  }
  for (const link of selected) link.selected = link.active.includes(true);
  return dropped;
}

/** For the linear form: fills in `relaxed`, its `margins` and, for selected links, `change`. */
export function followUp({ plan, trials, isSpikes }: Problem, links: readonly Link[]): void {
  const selected = links.filter((link) => link.selected);
  // A same-bin edge of unknown direction is not taken for an input, since it may be an effect.
  const othersOf = (link: Link): Ends[] => [
    ...range(1, plan.lags + 1).map((lag) => ({ lag, source: link.target, target: link.target })),
    ...selected.filter((other) => other !== link && other.target === link.target && other.directed),
  ];
  for (const link of links) {
    const { course, errors } = relaxedCourse(plan, trials, link, othersOf(link));
    [link.relaxed, link.margins] = [course, errors.map((error) => BAND * error)];
  }
  const tests = selected.map((link) =>
    testChange(trials, plan.lags, link, othersOf(link), { isSpikes, isDirected: link.directed }),
  );
  for (const [at, q] of holm(tests.map(({ p }) => p)).entries())
    selected[at].change = { q, bin: tests[at].bin, isShown: q <= CHANGE_LEVEL };
}

/** One number for a course. The peak of a constant one would be its weight plus its worst noise. */
export function typicalWeight({ course, relaxed = course, change, isLasting, active }: Link): number {
  if (!change || change.isShown) return relaxed[maxIndex(course, (weight) => Math.abs(weight))];
  return mean(relaxed.filter((_, step) => isLasting || active[step])) ?? NaN;
}

/** What speaks for a pair: a directed link before one that is not, and then the larger. */
export function leadingLink(links: readonly Link[]): Link {
  const rank = ({ selected, directed, score }: Link): number =>
    Number(selected) * (directed ? 2 : 1) + score / (1 + score);
  return greatest(links, rank) ?? links[0];
}
