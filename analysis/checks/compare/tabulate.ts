import { mean, median, sum } from 'd3-array';
import type { NetworkNode } from '../../charts/chart.ts';
import { joinList } from '../../contract/parameters.ts';
import { TableBuilder } from '../../contract/table.ts';
import { distanceBetween } from '../../pairs/distance.ts';
import { TABLES } from './declaration.ts';
import type { CompareTables } from './declaration.ts';
import { isLinked, signOf, sourcesOf } from './graphs.ts';
import type { Graph, Pair } from './graphs.ts';

const DISTANCES = 6;

const shareOf = <Item>(items: readonly Item[], test: (item: Item) => boolean): number =>
  items.filter(test).length / items.length;

function consensus(graphs: readonly Graph[]): CompareTables['edges'] {
  const table = new TableBuilder(TABLES.edges);
  for (const [group, own] of Map.groupBy(graphs, ({ coupling }) => coupling))
    for (const [key, { ends }] of new Map(own.flatMap(({ pairs }) => [...pairs]))) {
      const tested = own.flatMap(({ name, isSigned, pairs }) =>
        pairs.has(key) ? { name, isSigned, pair: pairs.get(key) as Pair } : [],
      );
      const votes = tested.filter(({ pair }) => isLinked(pair));
      const leader = ends.find(
        (end) =>
          shareOf(votes, ({ pair }) => sourcesOf(pair).length === 1 && sourcesOf(pair)[0] === end) > 0.5,
      );
      const [source, target] = leader === ends[1] ? ends.toReversed() : ends;
      const score = votes.length / tested.length;
      table.addSome({
        source,
        target,
        group,
        directed: leader !== undefined,
        weight: sum(votes, ({ pair, isSigned }) => (isSigned ? signOf(pair) : 0)) < 0 ? -score : score,
        score,
        significant: score > 0.5 && votes.length >= Math.min(2, own.length),
        votes: votes.length,
        tested: tested.length,
        by: votes.length > 0 ? joinList(votes.map(({ name }) => name)) : null,
      });
    }
  return table.finish();
}

function agreement(graphs: readonly Graph[]): CompareTables['agreement'] {
  const table = new TableBuilder(TABLES.agreement);
  for (const [at, first] of graphs.entries())
    for (const other of graphs.slice(at + 1)) {
      const both = [...first.pairs].flatMap(([key, pair]) =>
        other.pairs.has(key) ? [[pair, other.pairs.get(key) as Pair]] : [],
      );
      const shared = both.filter((own) => own.every(isLinked));
      const [onlyFirst, onlyOther] = [0, 1].map(
        (side) => both.filter((own) => isLinked(own[side])).length - shared.length,
      );
      const directed = shared
        .map((own) => own.map(sourcesOf))
        .filter((own) => own.every(({ length }) => length > 0));
      table.add({
        network: first.name,
        other: other.name,
        shared: shared.length,
        onlyFirst,
        onlyOther,
        jaccard: shared.length / (shared.length + onlyFirst + onlyOther),
        sameSign:
          first.isSigned && other.isSigned ? shareOf(shared, ([a, b]) => signOf(a) === signOf(b)) : null,
        sameDirection: shareOf(directed, ([a, b]) => a.some((source) => b.includes(source))),
      });
    }
  return table.finish();
}

/** In up to six classes of about equal size. Pairs that are equally far apart, as on a grid, stay in one. */
function byDistance(
  pairs: readonly Pair[],
  distanceOf: (pair: Pair) => number,
): { pair: Pair; distance: number }[][] {
  const inOrder = pairs
    .map((pair) => ({ pair, distance: Number(distanceOf(pair).toFixed(3)) }))
    .filter(({ distance }) => distance >= 0)
    .sort((a, b) => a.distance - b.distance);
  let first = 0;
  const classes = Map.groupBy(inOrder, ({ distance }, rank) => {
    if (distance > inOrder[first].distance) first = rank;
    return Math.floor((DISTANCES * first) / inOrder.length);
  });
  return [...classes.values()];
}

export function compareGraphs(
  graphs: readonly Graph[],
  nodesIn: (graph: Graph) => readonly NetworkNode[],
): CompareTables {
  const [networks, reported] = [new TableBuilder(TABLES.networks), new TableBuilder(TABLES.reported)];
  const [degrees, distances] = [new TableBuilder(TABLES.degrees), new TableBuilder(TABLES.distances)];
  for (const graph of graphs) {
    const { name: network, coupling } = graph;
    const named = new Map(nodesIn(graph).map((node) => [node.name, node]));
    const nodesOf = ({ ends }: Pair): NetworkNode[] =>
      ends.map((name) => named.get(name) ?? { name, area: null, position: null });
    const pairs = [...graph.pairs.values()];
    const linked = pairs.filter(isLinked);
    const edges = linked.flatMap((pair) => pair.edges);
    const units = [...new Set(pairs.flatMap(({ ends }) => ends))].map((unit) => {
      const own = linked.filter(({ ends }) => ends.includes(unit));
      const sources = own.flatMap(sourcesOf);
      const outputs = sources.filter((source) => source === unit).length;
      return { network, unit, partners: own.length, inputs: sources.length - outputs, outputs };
    });
    const inAreas = (isSame: boolean): Pair[] =>
      pairs.filter((pair) => {
        const [a, b] = nodesOf(pair);
        return a.area !== null && b.area !== null && (a.area === b.area) === isSame;
      });
    const directions = linked.map((pair) => sourcesOf(pair).length);
    networks.add({
      network,
      coupling,
      units: units.length,
      edges: edges.length,
      density: linked.length / pairs.length,
      degree: mean(units, ({ partners }) => partners) ?? null,
      reciprocity: sum(directions, (count) => (count === 2 ? 2 : 0)) / sum(directions),
      within: shareOf(inAreas(true), isLinked),
      between: shareOf(inAreas(false), isLinked),
    });
    for (const edge of edges) reported.add({ network, ...edge });
    for (const unit of units) degrees.add(unit);
    for (const own of byDistance(pairs, (pair) =>
      distanceBetween(...(nodesOf(pair) as [NetworkNode, NetworkNode])),
    ))
      distances.add({
        network,
        distance: median(own, ({ distance }) => distance) ?? null,
        pairs: own.length,
        density: shareOf(own, ({ pair }) => isLinked(pair)),
      });
  }
  return {
    edges: consensus(graphs),
    networks: networks.finish(),
    agreement: agreement(graphs),
    reported: reported.finish(),
    degrees: degrees.finish(),
    distances: distances.finish(),
  };
}
