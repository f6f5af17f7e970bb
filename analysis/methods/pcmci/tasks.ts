/** The work for one target: choosing its conditions, and then testing every link into it. */
import { range } from 'd3-array';
import { linearTest } from '../../independence/linear.ts';
import type { Law, Moments } from '../../independence/linear.ts';
import { shuffleTest } from '../../independence/symbols.ts';
import { cached, UNTESTABLE } from '../../independence/test.ts';
import type { Finding, IndependenceTest } from '../../independence/test.ts';
import type { Random } from '../../numerics/random.ts';
import { columnOf, symbolsOf } from '../../series/rows.ts';
import type { Rows } from '../../series/rows.ts';
import { akaike, LEVELS, momentaryConditions, pastOf, selectParents, USUAL_LEVEL } from './algorithm.ts';
import { isLinear } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { gpdcTest } from './gpdc.ts';
import { neighbourTest } from './neighbours.ts';
import { standardised } from './ranks.ts';

export interface Problem {
  parameters: Parameters;
  moments: Moments;
  /** For the nonlinear tests; the null distribution is GPDC's. */
  held?: { rows: Rows; independent: Float64Array };
}

/** By variable, up to the longest lag. NaN where there is no test. */
export interface Findings {
  values: Float64Array;
  evidence: Float64Array;
}

export interface Conditions {
  level: number;
  tests: number;
  /** Strongest first, and not yet cut to the cap. */
  parents: { source: number; least: number }[];
  /** Eq. S4: each link's weakest test in the search. */
  searched: Findings;
}

/** A p-value in the search is only compared with α_PC, for which this many permutations for each 1/α will do. */
const SEARCH_DRAWS = 10;

export const lawOf = ({ test }: Parameters): Law => (test === 'counts' ? 'counts' : 'student');

function testOf(
  { parameters, moments, held }: Problem,
  permutations: number,
  random: Random,
): IndependenceTest {
  if (!held) return linearTest(moments, lawOf(parameters));
  if (parameters.test === 'symbols')
    return shuffleTest(symbolsOf(held.rows, parameters.symbols), permutations, random);
  const columns = standardised(
    (variable) => columnOf(held.rows, variable),
    Number(parameters.source === 'spikes'),
    random,
  );
  return parameters.test === 'gpdc'
    ? gpdcTest(columns, held.independent)
    : neighbourTest(columns, parameters.neighbours, permutations, random);
}

export function gather(count: number, findingOf: (variable: number) => Finding | undefined): Findings {
  const [values, evidence] = [new Float64Array(count), new Float64Array(count)];
  for (let variable = 0; variable < count; variable++)
    ({ value: values[variable], evidence: evidence[variable] } = findingOf(variable) ?? UNTESTABLE);
  return { values, evidence };
}

export function chooseConditions(problem: Problem, target: number, random: Random): Conditions {
  const { parameters, moments } = problem;
  const { lags, level, variant, mostGiven, mostSets, permutations } = parameters;
  const { series } = moments;
  const levels = level !== null ? [level] : isLinear(parameters) && variant !== 'pc' ? LEVELS : [USUAL_LEVEL];
  const draws =
    variant === 'mci' ? Math.min(permutations, Math.ceil(SEARCH_DRAWS / levels[0])) : permutations;
  const { test, counts } = cached(testOf(problem, draws, random), moments.size);
  const rankBy = parameters.test === 'counts' ? 'evidence' : 'value';
  const selection = { series, lags, levels, mostGiven, mostSets: mostSets ?? 1, rankBy } as const;
  const selected = selectParents(target, test, selection, akaike(moments, target));
  return {
    level: selected.level,
    tests: counts.reduce((sum, count) => sum + count, 0),
    parents: selected.parents.map(({ source, least }) => ({ source, least })),
    searched: gather((lags + 1) * series, (variable) => selected.links[variable - series]?.weakest),
  };
}

/** Eqs. S3 and S7, §S2.5 and Algorithm S2. */
export function testLinks(
  problem: Problem & { parents: number[][] },
  target: number,
  random: Random,
): Findings {
  const { variant, lags, sourceParents, permutations } = problem.parameters;
  const { series } = problem.moments;
  const test = testOf(problem, permutations, random);
  const ownPast = range(1, lags + 1).map((lag) => lag * series + target);
  const fixed = variant === 'full' ? pastOf(series, lags) : variant === 'bivariate' ? ownPast : [];
  const givenFor = (source: number): number[] =>
    variant === 'mci'
      ? momentaryConditions(source, target, problem.parents, sourceParents)
      : fixed.filter((other) => other !== source);
  return gather((lags + 1) * series, (source) =>
    source === target ? undefined : test(source, target, givenFor(source)),
  );
}
