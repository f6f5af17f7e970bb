/** Acyclic graphs with linear Gaussian data (Nisimov et al., Appendix B.1), and how far a learned graph is from one. */
import gammaln from '@stdlib/math-base-special-gammaln';
import { range, sum } from 'd3-array';
import type { Moments } from '../../../analysis/independence/linear.ts';
import type { Link } from '../../../analysis/independence/links.ts';
import { separationOracle } from '../../../analysis/independence/oracle.ts';
import type { Graph } from '../../../analysis/independence/oracle.ts';
import { orient } from '../../../analysis/methods/hierarchical-pc/orient.ts';
import { allPairs } from '../../../analysis/numerics/covariance.ts';
import { addGram } from '../../../analysis/numerics/dense.ts';
import type { Random } from '../../../analysis/numerics/random.ts';

function reached(next: Graph, from: readonly number[]) {
  const seen = new Set(from);
  for (const node of seen) for (const other of next[node]) seen.add(other);
  return seen;
}

const childrenOf = (parents: Graph) =>
  parents.map((_, node) => range(parents.length).filter((child) => parents[child].includes(node)));

export function isConnected(parents: Graph) {
  const children = childrenOf(parents);
  return (
    reached(
      parents.map((own, node) => [...own, ...children[node]]),
      [0],
    ).size === parents.length
  );
}

/** Connected, with its nodes numbered at random. `order` has parents before children. */
export function randomDag(nodes: number, connectivity: number, random: Random) {
  for (;;) {
    const [order, parents] = [random.shuffle(range(nodes)), range(nodes).map((): number[] => [])];
    for (const [first, second] of allPairs(nodes))
      if (random.uniform() < connectivity / (nodes - 1)) parents[order[second]].push(order[first]);
    if (isConnected(parents))
      return { order, parents, weights: parents.map((own) => own.map(() => 0.1 + 0.9 * random.uniform())) };
  }
}

/** By node, and centred. */
export function sampleDag(
  { order, parents, weights }: ReturnType<typeof randomDag>,
  samples: number,
  random: Random,
) {
  const columns: Float64Array[] = [];
  for (const node of order) {
    const own = random.fillNormal(new Float64Array(samples));
    const centre = sum(own) / samples;
    columns[node] = own.map(
      (noise, row) =>
        noise - centre + sum(parents[node], (parent, at) => weights[node][at] * columns[parent][row]),
    );
  }
  return columns;
}

export function momentsOf(columns: Float64Array[]): Moments {
  const [size, rows] = [columns.length, columns[0].length];
  const gram = addGram(
    new Float64Array(size * size),
    Float64Array.from(columns.flatMap((column) => [...column])),
    size,
    'rows',
  );
  return { series: size, size, gram, rows, degrees: rows - 1 };
}

/** The true graph as links, in the order of `allPairs`. Two nodes that are apart are separated by the parents of one of them. */
export function trueLinks(parents: Graph) {
  const oracle = separationOracle(parents);
  return allPairs(parents.length).map(([source, target]) => {
    const kept = parents[source].includes(target) || parents[target].includes(source);
    return {
      source,
      target,
      kept,
      given: [
        ...(!kept && oracle(source, target, parents[source]).evidence === 0
          ? parents[source]
          : parents[target]),
      ],
    };
  });
}

/** Each node's parents along the learned arrows; with `extend`, a link without one runs from its lower node. */
export function learnedParents(nodes: number, links: Link[], extend = false) {
  const parents = range(nodes).map((): number[] => []);
  for (const [at, arrow] of orient(nodes, links).entries()) {
    if (arrow === 'backward') parents[links[at].source].push(links[at].target);
    else if (arrow === 'forward' || (arrow && extend)) parents[links[at].target].push(links[at].source);
  }
  return parents;
}

/** The structural Hamming distance counts pairs whose link or marks differ from the true equivalence class's. */
export function skeletonErrors(parents: Graph, links: Link[]) {
  const [truth, found] = [trueLinks(parents), links].map((own) =>
    orient(parents.length, own).map((arrow) => (arrow === 'conflict' ? 'none' : arrow)),
  );
  return {
    extra: found.filter((arrow, at) => arrow && !truth[at]).length,
    missing: found.filter((arrow, at) => !arrow && truth[at]).length,
    hamming: found.filter((arrow, at) => arrow !== truth[at]).length,
  };
}

/** The share of ordered pairs for which the learned arrows get "is an ancestor of" right. */
export function causalAccuracy(parents: Graph, learned: Graph) {
  const wrong = sum(
    parents,
    (_, node) => reached(parents, [node]).symmetricDifference(reached(learned, [node])).size,
  );
  return 1 - wrong / (parents.length * (parents.length - 1));
}

/** Ordered pairs for which adjusting for the cause's learned parents gives the wrong effect (Peters and Bühlmann, 2015). */
export function interventionDistance(parents: Graph, learned: Graph) {
  const children = childrenOf(parents);
  return sum(learned, (adjusted, cause) => {
    const below = reached(children, [cause]);
    return range(parents.length).filter((effect) => {
      if (effect === cause || adjusted.includes(effect)) return effect !== cause && below.has(effect);
      const between = [...reached(parents, [effect]).intersection(below)].filter((node) => node !== cause);
      const backDoor = parents.map((own, node) =>
        between.includes(node) ? own.filter((parent) => parent !== cause) : own,
      );
      return (
        !reached(children, between).isDisjointFrom(new Set(adjusted)) ||
        separationOracle(backDoor)(cause, effect, adjusted).evidence > 0
      );
    }).length;
  });
}

/** BDeu with an equivalent sample of 1, for the signs of the columns. */
export function bdeu(columns: Float64Array[], parents: Graph) {
  return sum(parents, (own, node) => {
    const prior = 2 ** -own.length;
    const cells = Map.groupBy(columns[node].keys(), (row) =>
      sum(own, (parent, bit) => Number(columns[parent][row] > 0) << bit),
    );
    return sum(cells.values(), (rows) => {
      const raised = rows.filter((row) => columns[node][row] > 0).length;
      return (
        gammaln(prior) -
        gammaln(prior + rows.length) +
        sum([raised, rows.length - raised], (count) => gammaln(prior / 2 + count) - gammaln(prior / 2))
      );
    });
  });
}
