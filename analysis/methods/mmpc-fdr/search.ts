/** MMPC-p for one target (Guillen Pegueroles et al., Algorithm 1), and the two methods that it is compared with. */
import { range } from 'd3-array';
import { judge, linearTest } from '../../independence/linear.ts';
import type { Law, Moments } from '../../independence/linear.ts';
import type { Link } from '../../independence/links.ts';
import { maxMinParents } from '../../independence/max-min.ts';
import { givenAllOthers } from '../../independence/partial.ts';
import { pcParents } from '../../independence/pc.ts';
import { cached, evidenceOf } from '../../independence/test.ts';
import type { Finding, IndependenceTest } from '../../independence/test.ts';
import type { Parameters } from './declaration.ts';
import { stepwiseTest } from './stepwise.ts';
import type { Repeated } from './stepwise.ts';

export interface Problem {
  parameters: Pick<Parameters, 'tester' | 'level' | 'mostGiven' | 'mostSets' | 'compare'>;
  moments: Moments;
  /** For Tester 2. */
  repeated?: Repeated;
}

export interface Parents {
  links: Link[];
  tests: number;
  /** In the order of the links: the value by time-series PC, or NaN where that drops the link. */
  byPc: number[];
}

const lawOf = ({ parameters }: Problem): Law => (parameters.tester === 'counts' ? 'counts' : 'likelihood');

/** Definition 1 for Gaussian series: ½ ln of the ratio of prediction errors, here with the correlation's sign. */
export const directedInformation = (correlation: number): number =>
  -0.5 * Math.sign(correlation) * Math.log1p(-correlation * correlation);

/** Tester 1. Variables are series: sources and conditions one bin back, and always the target's own past at all the moments' lags. So is the source's earlier past, without which slow series would seem linked. */
export function pooledTest(moments: Moments, law: Law): IndependenceTest {
  const { series, size } = moments;
  const test = linearTest(moments, law);
  return (source, target, given) => {
    const conditions = range(series + target, size, series);
    for (const other of given) conditions.push(series + other);
    for (let past = 2 * series + source; past < size; past += series) conditions.push(past);
    return test(series + source, target, conditions);
  };
}

export function findParents(problem: Problem, target: number): Parents {
  const { moments, repeated, parameters } = problem;
  const inner = repeated ? stepwiseTest(repeated) : pooledTest(moments, lawOf(problem));
  const { test, counts } = cached(inner, moments.series);
  const search = { ...parameters, test, threshold: evidenceOf(parameters.level) };
  const candidates = range(moments.series).filter((source) => source !== target);
  const links = maxMinParents(target, candidates, search);
  const tests = counts.reduce((sum, count) => sum + count, 0);
  const byPc = parameters.compare ? pcParents(target, candidates, search) : [];
  return { links, tests, byPc: byPc.map(({ kept, weakest }) => (kept ? weakest.value : NaN)) };
}

/** For a target, by source: Tester 1 given the past of every series. Null where least squares has no single answer. */
export function grangerTests(problem: Problem): ((target: number) => Finding[]) | null {
  const { moments } = problem;
  const { series, size, gram, degrees } = moments;
  // Tester 1 does not count its conditions, which here are many.
  const law = lawOf(problem) === 'counts' ? 'counts' : 'student';
  const sumsFor = degrees > size ? givenAllOthers(gram, size, range(series, size)) : null;
  return (
    sumsFor &&
    ((target) =>
      sumsFor(target)
        .slice(0, series)
        .map((sums, source) => judge(moments, law, series + source, target, sums)))
  );
}
