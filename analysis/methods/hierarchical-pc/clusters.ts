/** A tree of clusters by normalised cuts (Nisimov et al., §3.1). */
import { greatest, least, range } from 'd3-array';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Random } from '../../numerics/random.ts';
import type { Parameters } from './declaration.ts';

export interface Cluster {
  nodes: number[];
  /** None for a leaf. */
  parts: Cluster[];
  /** Ascending; none if no split was tried. */
  eigenvalues: number[];
}

export type Splitting = Pick<Parameters, 'nearZero' | 'depth' | 'smallest'> & {
  split: Parameters['split'] | number;
};
type Similarity = (a: number, b: number) => number;

const MOST_PARTS = 8;
const STARTS = 10;
const MOST_STEPS = 100;

/** Eq. 2: (D − W)u = λDu, through its symmetric form. W has a zero diagonal. */
export function laplacianEigenmap(
  nodes: readonly number[],
  similarity: Similarity,
): { eigenvalues: number[]; embed(parts: number): number[][] } {
  const weights = nodes.map((a) => nodes.map((b) => (a === b ? 0 : similarity(a, b))));
  const scales = weights.map((row) => (row.reduce((sum, weight) => sum + weight, 0) || 1) ** -0.5);
  const laplacian = weights.map((row, a) =>
    row.map((weight, b) => Number(a === b) - weight * scales[a] * scales[b]),
  );
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(laplacian), {
    assumeSymmetric: true,
  });
  return {
    eigenvalues: realEigenvalues,
    // The first vector is constant and adds nothing, unless the graph is in pieces: then it is as telling as the others.
    embed: (parts) =>
      scales.map((scale, node) => range(parts).map((vector) => scale * eigenvectorMatrix.get(node, vector))),
  };
}

/** The best of several runs of k-means++ (Arthur and Vassilvitskii, 2007). */
function kMeans(points: readonly number[][], parts: number, random: Random): number[] {
  const gap = (a: number[], b: number[]): number =>
    a.reduce((sum, value, axis) => sum + (value - b[axis]) ** 2, 0);
  const runs = range(STARTS).map(() => {
    let centres = [points[random.integer(points.length)]];
    while (centres.length < parts) {
      const gaps = points.map((point) => Math.min(...centres.map((centre) => gap(point, centre))));
      let draw = random.uniform() * gaps.reduce((sum, own) => sum + own, 0);
      centres.push(points.find((_, at) => (draw -= gaps[at]) < 0) ?? points[0]);
    }
    let labels: number[] = [];
    for (let step = 0; step < MOST_STEPS; step++) {
      const nearest = points.map((point) => least(centres.keys(), (part) => gap(point, centres[part])) ?? 0);
      if (nearest.every((part, at) => part === labels[at])) break;
      labels = nearest;
      centres = centres.map((centre, part) => {
        const own = points.filter((_, at) => nearest[at] === part);
        return own.length === 0
          ? centre
          : centre.map((_, axis) => own.reduce((sum, point) => sum + point[axis], 0) / own.length);
      });
    }
    return { labels, spread: points.reduce((sum, point, at) => sum + gap(point, centres[labels[at]]), 0) };
  });
  return (least(runs, ({ spread }) => spread) ?? runs[0]).labels;
}

function partsFor(eigenvalues: readonly number[], { split, nearZero, smallest }: Splitting): number {
  const most = Math.min(MOST_PARTS, Math.floor(eigenvalues.length / smallest), eigenvalues.length - 1);
  if (split === 'threshold') return Math.min(most, eigenvalues.filter((value) => value < nearZero).length);
  if (split === 'gap')
    return greatest(range(2, most + 1), (parts) => eigenvalues[parts] - eigenvalues[parts - 1]) ?? 1;
  return Math.min(most, split === 'two' ? 2 : split);
}

export function clusterTree(
  nodes: number[],
  similarity: Similarity,
  splitting: Splitting,
  random: Random,
): Cluster {
  const { depth, smallest } = splitting;
  if (depth === 0 || nodes.length < 2 * smallest) return { nodes, parts: [], eigenvalues: [] };
  const { eigenvalues, embed } = laplacianEigenmap(nodes, similarity);
  const count = partsFor(eigenvalues, splitting);
  const labels = count > 1 ? kMeans(embed(count), count, random) : [];
  const groups = [...Map.groupBy(nodes, (_, at) => labels[at]).values()];
  const isSplit = groups.length > 1 && groups.every(({ length }) => length >= smallest);
  const parts = isSplit
    ? groups.map((own) => clusterTree(own, similarity, { ...splitting, depth: depth - 1 }, random))
    : [];
  return { nodes, parts, eigenvalues };
}

/** Each node with its path down the tree, in the tree's order. */
export function pathsOf({ nodes, parts }: Cluster, above: number[] = []): [node: number, path: string][] {
  if (parts.length === 0) return nodes.map((node) => [node, above.join('.') || '1']);
  return parts.flatMap((part, place) => pathsOf(part, [...above, place + 1]));
}
