/** One target's parents by CTPC (Bregoli et al., Algorithm 2) and by CTSS. */
import { range } from 'd3-array';
import { climbParents, enumerateParents } from '../../independence/by-score.ts';
import { byEvidence } from '../../independence/links.ts';
import type { Link } from '../../independence/links.ts';
import { pcParents } from '../../independence/pc.ts';
import { cached, evidenceOf } from '../../independence/test.ts';
import { blockCount } from '../../switching/axis.ts';
import { levelOf } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { gatherStatistics } from './statistics.ts';
import type { Cell, Trajectories } from './statistics.ts';
import { marginalLikelihood, switchingTest } from './tests.ts';

export interface Problem extends Trajectories {
  parameters: Pick<Parameters, 'method' | 'level' | 'mostGiven' | 'mostSets' | 'scoring'>;
}

export interface Parents {
  /** By the chosen method. */
  links: Link[];
  byTests: number[];
  byScore: number[];
  tests: number;
  /** The clearest of the kept parents, and the cells for the first none, one, two and so on of them. */
  tabulated: number[];
  cells: Cell[][];
}

const MOST_TABULATED = 3;

export function findParents(problem: Problem, target: number): Parents {
  const { paths, phases, joint, pieces, parameters } = problem;
  const { method, mostGiven } = parameters;
  const statistics = gatherStatistics(problem, target);
  const inner = switchingTest(
    statistics,
    joint.levels,
    method === 'score' ? 'ratio' : method,
    phases ? blockCount(pieces) : null,
  );
  const { test, counts } = cached(inner, paths.length);
  const candidates = range(paths.length).filter((source) => source !== target);
  const tested = pcParents(target, candidates, {
    ...parameters,
    test,
    threshold: evidenceOf(levelOf(parameters)),
  });
  const score = marginalLikelihood(statistics, phases !== undefined);
  const byScore = (parameters.scoring === 'all' ? enumerateParents : climbParents)(
    candidates,
    score,
    mostGiven + 1,
  );
  const scored = (link: Link): Link => {
    const given = byScore.filter((parent) => parent !== link.source);
    const weakest = {
      value: inner(link.source, target, given).value,
      evidence: score([...given, link.source]) - score(given),
    };
    return { ...link, given, weakest, kept: given.length < byScore.length };
  };
  const links = method === 'score' ? tested.map(scored) : tested;
  const tabulated = links
    .filter(({ kept }) => kept)
    .sort(byEvidence)
    .slice(0, MOST_TABULATED)
    .map(({ source }) => source);
  return {
    links,
    byTests: tested.filter(({ kept }) => kept).map(({ source }) => source),
    byScore,
    tests: counts.reduce((sum, count) => sum + count, 0),
    tabulated,
    cells: range(tabulated.length + 1).map((count) => statistics.cellsOf(tabulated.slice(0, count))),
  };
}
