import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { analyse } from '../../../test/validation/check.ts';
import {
  interventionDistance,
  momentsOf,
  randomDag,
  sampleDag,
  trueLinks,
} from '../../../test/validation/scenarios/dags.ts';
import { reportedEdges } from '../../../test/validation/scenarios/networks.ts';
import { resolveParameters } from '../../contract/parameters.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { separationOracle } from '../../independence/oracle.ts';
import { Random } from '../../numerics/random.ts';
import { simulatedSession, trialsAround } from '../../simulate/recording.ts';
import { clusterTree, laplacianEigenmap } from './clusters.ts';
import type { Cluster } from './clusters.ts';
import { PARAMETERS } from './declaration.ts';
import { learnSkeleton } from './hccd.ts';
import { hierarchicalPc } from './index.ts';
import { orient } from './orient.ts';
import { findSkeleton } from './search.ts';

const UNLIMITED = { threshold: 3, mostGiven: Infinity, mostSets: Infinity };
const cluster = (nodes: number[], ...parts: Cluster[]): Cluster => ({ nodes, parts, eigenvalues: [] });

/** By trying every order of the nodes: an arrow stands if all graphs with the same skeleton and colliders have it. */
function equivalenceClass(parents: number[][]) {
  const pairs = trueLinks(parents);
  const joined = (a: number, b: number) => parents[a].includes(b) || parents[b].includes(a);
  const nodes = range(parents.length);
  const colliders = (into: (a: number, b: number) => boolean) =>
    pairs
      .flatMap(({ source, target, kept }) =>
        kept ? [] : nodes.map((middle) => into(source, middle) && into(target, middle)),
      )
      .join();
  const orders = (left: number[]): number[][] =>
    left.length === 0
      ? [[]]
      : left.flatMap((first, at) => orders(left.toSpliced(at, 1)).map((rest) => [first, ...rest]));
  const wanted = colliders((a, b) => parents[b].includes(a));
  const alike = orders(nodes).filter(
    (rank) => colliders((a, b) => joined(a, b) && rank[a] < rank[b]) === wanted,
  );
  return pairs.map(({ source, target, kept }) => {
    const forward = alike.filter((rank) => rank[source] < rank[target]).length;
    return !kept ? null : forward === alike.length ? 'forward' : forward === 0 ? 'backward' : 'none';
  });
}

it.each(['always', 'last'] as const)(
  'returns the true equivalence class with an oracle and any partition, rechecking %s',
  (recheck) => {
    for (const seed of range(40)) {
      const random = new Random(seed);
      const { parents } = randomDag(6, 2.5, random);
      const nodes = random.shuffle(range(6));
      const tree = cluster(
        nodes,
        cluster(nodes.slice(0, 2)),
        cluster(nodes.slice(2), cluster(nodes.slice(2, 3)), cluster(nodes.slice(3))),
      );
      const links = learnSkeleton(tree, { ...UNLIMITED, test: separationOracle(parents) }, recheck).sort(
        (a, b) => a.source - b.source || a.target - b.target,
      );
      expect(orient(6, links)).toEqual(equivalenceClass(parents));
    }
  },
);

it('keeps the false D–E link of Appendix A only without line 18', () => {
  const search = { ...UNLIMITED, test: separationOracle([[], [], [], [0, 2], [2, 1]]) };
  const tree = cluster(range(5), cluster([3, 4]), cluster([0, 1, 2]));
  expect(
    (['never', 'always'] as const).map((recheck) => learnSkeleton(tree, search, recheck)[0].kept),
  ).toEqual([true, false]);
});

it('flags a link that two colliders point both ways', () => {
  const links = trueLinks([[], [0], [1], [2]]).map((link) => ({ ...link, given: [] }));
  expect(orient(4, links).filter(Boolean)).toEqual(['forward', 'conflict', 'backward']);
});

it('equals plain PC, test for test, when there is one cluster', () => {
  const problem = {
    parameters: resolveParameters(PARAMETERS, { test: 'fisher', smallest: 50 }),
    moments: momentsOf(sampleDag(randomDag(20, 3, new Random(1)), 300, new Random(2))),
  };
  expect(findSkeleton(problem, 'hccd', new Random(1))).toEqual(findSkeleton(problem, 'pc', new Random(1)));
});

it.each(['gap', 'threshold'] as const)(
  'finds disconnected blocks by their zero eigenvalues, splitting by %s',
  (split) => {
    const similarity = (a: number, b: number) => (a % 3 === b % 3 ? 0.3 + 0.01 * (a + b) : 0);
    expect(
      laplacianEigenmap(range(15), similarity).eigenvalues.filter((value) => Math.abs(value) < 1e-12),
    ).toHaveLength(3);
    const { parts } = clusterTree(
      range(15),
      similarity,
      { split, nearZero: 0.01, depth: 1, smallest: 2 },
      new Random(1),
    );
    expect(parts.map(({ nodes }) => nodes)).toEqual(range(3).map((first) => range(first, 15, 3)));
  },
);

it('counts the wrong interventions of a chain that is taken for no graph, or turned round', () => {
  expect(
    [
      [[], [0], [1]],
      [[], [], []],
      [[1], [2], []],
    ].map((learned) => interventionDistance([[], [0], [1]], learned)),
  ).toEqual([0, 3, 6]);
});

it('finds a collider and a chain in spike counts that also follow the condition', async () => {
  const [random, trains] = [new Random(1), range(4).map((): number[] => [])];
  for (const trial of range(1500)) {
    const drive = trial % 2 ? 3 : 9;
    const [a, b] = [random.poisson(drive), random.poisson(drive)];
    const c = random.poisson(a + b);
    for (const [unit, count] of [a, b, c, random.poisson(c)].entries())
      trains[unit].push(...range(count).map((spike) => trial + spike / count));
  }
  const trials = trialsAround(
    range(1500),
    [0, 1],
    [{ name: 'condition', isTime: false, values: range(1500).map((trial) => trial % 2) }],
  );
  const result = await analyse(hierarchicalPc, simulatedSession(trains, 1500, { trials }));
  expect(reportedEdges(result)).toEqual(['u01 + u03', 'u02 + u03', 'u03 + u04']);
  expect(where(result.tables.edges, { significant: true }).arrow).toEqual(['forward', 'forward', 'forward']);
  expect(rowsOf(where(result.tables.edges, { source: 'u01', target: 'u04' }))).toMatchObject([
    { given: 'u03' },
  ]);
});
