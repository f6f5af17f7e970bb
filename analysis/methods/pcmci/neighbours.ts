/** Conditional mutual information by nearest neighbours, on ranks, with a local permutation test (Runge et al., 2019, §S4.3). */
import digamma from '@stdlib/math-base-special-digamma';
import { range } from 'd3-array';
import { permutationEvidence } from '../../independence/permutation.ts';
import type { IndependenceTest } from '../../independence/test.ts';
import type { Random } from '../../numerics/random.ts';
import { ranksOf } from './ranks.ts';
import type { Columns } from './ranks.ts';

/** k_perm. */
const SWAPPED_AMONG = 5;

/** For each row, all rows in order of their distance from it in the maximum norm, itself first. */
interface Neighbourhoods {
  order: Uint16Array;
  /** By row, then distance d: how many are nearer than d. */
  nearer: Uint16Array;
}

function neighbourhoodsOf(dimensions: readonly Int32Array[], count: number): Neighbourhoods {
  const [order, nearer] = [new Uint16Array(count * count), new Uint16Array(count * (count + 1))];
  const distances = new Int32Array(count);
  for (let row = 0; row < count; row++) {
    distances.fill(0);
    for (const ranks of dimensions)
      for (let other = 0; other < count; other++)
        distances[other] = Math.max(distances[other], Math.abs(ranks[row] - ranks[other]));
    const own = nearer.subarray(row * (count + 1), (row + 1) * (count + 1));
    for (let other = 0; other < count; other++) own[distances[other] + 1]++;
    for (let distance = 1; distance <= count; distance++) own[distance] += own[distance - 1];
    const next = own.slice();
    for (let other = 0; other < count; other++) order[row * count + next[distances[other]]++] = other;
  }
  return { order, nearer };
}

/** Eq. S11 as a function of the source's ranks, so that the distances among the others serve every permutation. */
function estimator(
  y: Int32Array,
  z: readonly Int32Array[],
  inZ: Neighbourhoods,
  k: number,
): (x: Int32Array) => number {
  const count = y.length;
  const inYZ = neighbourhoodsOf([y, ...z], count);
  const psi = new Float64Array(count + 1).map((_, n) => digamma(Math.max(1, n)));
  const tally = new Int32Array(count);
  return (x) => {
    let sum = 0;
    for (let row = 0; row < count; row++) {
      const [first, shell, own] = [row * count, row * (count + 1), x[row]];
      // The radius grows until it holds k others; rows further than it in Y and Z need not be looked at.
      let radius = -1;
      for (let held = 0, place = 0; held <= k; held += tally[radius]) {
        for (const end = inYZ.nearer[shell + ++radius + 1]; place < end; place++)
          tally[Math.max(radius, Math.abs(own - x[inYZ.order[first + place]]))]++;
      }
      tally.fill(0);
      const withZ = inZ.nearer[shell + radius];
      let withX = 0;
      for (let place = first; place < first + withZ; place++)
        withX += (Math.abs(own - x[inZ.order[place]]) - radius) >>> 31;
      sum += psi[withZ] - psi[withX] - psi[inYZ.nearer[shell + radius]];
    }
    return psi[k] + sum / count;
  };
}

/** In random order, each row takes the value of one of its nearest in Z that is not yet taken, or else of any of them. */
function permuteLocally(x: Int32Array, { order }: Neighbourhoods, random: Random): Int32Array {
  const count = x.length;
  const [taken, permuted, places] = [new Uint8Array(count), new Int32Array(count), range(SWAPPED_AMONG)];
  for (const row of random.shuffle(range(count))) {
    const place = random.shuffle(places).find((at) => !taken[order[row * count + at]]) ?? places[0];
    taken[order[row * count + place]] = 1;
    permuted[row] = x[order[row * count + place]];
  }
  return permuted;
}

/** The value is in nats. */
export function neighbourTest(
  columns: Columns,
  k: number,
  permutations: number,
  random: Random,
): IndependenceTest {
  const known: Int32Array[] = [];
  const ranks = (variable: number): Int32Array => (known[variable] ??= ranksOf(columns(variable)));
  return (source, target, given) => {
    const [x, z] = [ranks(source), given.map(ranks)];
    const inZ = neighbourhoodsOf(z, x.length);
    const information = estimator(ranks(target), z, inZ, Math.min(k, Math.floor(x.length / 5)));
    const draw = (): number =>
      information(z.length > 0 ? permuteLocally(x, inZ, random) : Int32Array.from(random.shuffle([...x])));
    const value = information(x);
    return { value, evidence: permutationEvidence(value, draw, permutations) };
  };
}
