/** One group's trials, from tuning to the selected edges. */
import { leastIndex, range } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { halves } from '../../selection/stability.ts';
import type { Parameters } from './declaration.ts';
import type { Sizes } from './evidence.ts';
import type { Fit, Plan } from './fit.ts';
import { judgeLink, LEAST_THRESHOLD, linksOf, markActive, followUp, measurer, reverseOf } from './select.ts';
import type { Link } from './select.ts';
import { fitAll, fitShuffled, plansToTry, refit, tryPlan } from './tasks.ts';
import type { Problem } from './tasks.ts';

export interface Found {
  plan: Plan;
  tried: { plan: Plan; error: number }[];
  fit: Fit;
  /** Null if δ was given. */
  chance: Sizes | null;
  links: Link[];
  /** Those whose courses are kept. */
  shown: Link[];
  cycles: number;
}

/** So many of the strongest have a course to look at, selected or not. */
const FEWEST_SHOWN = 5;

export async function searchTrials(
  given: Problem,
  parameters: Parameters,
  context: RunContext,
  stage: (label: string, until: number) => void,
): Promise<Found> {
  const { threshold, shuffles, resamples } = parameters;
  stage('Tuning on held-out trials', 0.2);
  const plans = plansToTry(given.plan, given.trials.count, parameters);
  const errors = await context.map(tryPlan, given, plans);
  const problem = { ...given, plan: plans[1 + (leastIndex(errors.slice(1)) ?? 0)] };
  stage('Fitting', 0.25);
  const [fit] = await context.map(fitAll, problem, [0]);
  stage('Fitting shuffled trials', 0.6);
  const shuffled = threshold === null ? await context.map(fitShuffled, problem, range(shuffles)) : [];
  const largest = (key: keyof Sizes): number => Math.max(LEAST_THRESHOLD, ...shuffled.map((own) => own[key]));
  const chance = { peak: largest('peak'), mean: largest('mean') };
  const measure = measurer(problem, threshold ?? chance);
  const all = linksOf(problem, fit.weights, measure).sort((a, b) => b.score - a.score);

  stage('Refitting halves', 1);
  const strong = all.filter(({ score }, rank) => score > 1 || rank < FEWEST_SHOWN);
  const edges = strong.flatMap((link) => [link.edge, reverseOf(problem, link)]);
  const refits = await context.map(
    refit,
    { ...problem, edges },
    halves(given.trials.count, resamples, context.random),
  );
  const judged = strong.map((link, at) =>
    judgeLink(
      link,
      refits.map((courses) => courses.slice(2 * at, 2 * at + 2)),
      (course, isReverse) => measure(edges[2 * at + Number(isReverse)], course).score,
      parameters,
    ),
  );
  if (problem.plan.form === 'linear') followUp(problem, judged);
  const cycles = markActive(problem, judged);
  return {
    plan: problem.plan,
    tried: plans.map((plan, at) => ({ plan, error: errors[at] })),
    fit,
    chance: threshold === null ? chance : null,
    links: [...judged, ...all.slice(judged.length)],
    shown: judged,
    cycles,
  };
}
