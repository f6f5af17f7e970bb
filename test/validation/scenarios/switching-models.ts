/** Continuous-time Bayesian networks with known arcs (Bregoli et al., §4). */
import { range, sum } from 'd3-array';
import { Matrix, solve } from 'ml-matrix';
import type { IndependenceTest } from '../../../analysis/independence/test.ts';
import type { Trajectories } from '../../../analysis/methods/ctbn/statistics.ts';
import type { Random } from '../../../analysis/numerics/random.ts';
import { overlay } from '../../../analysis/switching/overlay.ts';
import { isConnected } from './dags.ts';
import { piecesOver } from './event-models.ts';

export interface SwitchingModel {
  levels: number;
  parents: number[][];
  /** By node, then by its parents' states, its own and the next, the last varying fastest. */
  rates: Float64Array[];
}

/** Connected. Each arc has the chance `density`, and each rate is uniform from 1 to 5. */
export function randomSwitching(
  nodes: number,
  levels: number,
  density: number,
  random: Random,
): SwitchingModel {
  for (;;) {
    const parents = range(nodes).map((node) =>
      range(nodes).filter((other) => other !== node && random.uniform() < density),
    );
    if (!isConnected(parents)) continue;
    const rates = parents.map(({ length }) =>
      new Float64Array(levels ** (length + 2)).map((_, at) =>
        at % levels === Math.floor(at / levels) % levels ? 0 : 1 + 4 * random.uniform(),
      ),
    );
    return { levels, parents, rates };
  }
}

function rowOf({ levels, parents }: SwitchingModel, node: number, states: ArrayLike<number>) {
  let row = 0;
  for (const parent of parents[node]) row = row * levels + states[parent];
  return (row * levels + states[node]) * levels;
}

/** Competing exponential clocks. Trajectories lie one time unit apart, each from a random state. */
export function simulateSwitching(
  model: SwitchingModel,
  count: number,
  length: number,
  random: Random,
): Trajectories {
  const { levels, parents, rates } = model;
  const nodes = parents.length;
  const exits = rates.map((own) =>
    own.map((_, at) => (at % levels ? 0 : sum(own.subarray(at, at + levels)))),
  );
  const touched = range(nodes).map((node) =>
    range(nodes).filter((other) => other === node || parents[other].includes(node)),
  );
  const paths = range(nodes).map(() => ({ times: [] as number[], states: [] as number[] }));
  const [states, leaving] = [new Uint8Array(nodes), new Float64Array(nodes)];
  const enter = (node: number, time: number, state: number) => {
    paths[node].times.push(time);
    paths[node].states.push((states[node] = state));
    for (const other of touched[node]) leaving[other] = exits[other][rowOf(model, other, states)];
  };
  const starts = range(count).map((trajectory) => 1 + trajectory * (length + 1));
  for (const start of starts) {
    for (const node of range(nodes)) enter(node, start - 0.5, random.integer(levels));
    for (let time = start; ;) {
      let total = 0;
      for (let node = 0; node < nodes; node++) total += leaving[node];
      if ((time += random.exponential() / total) >= start + length) break;
      let [draw, node, next] = [total * random.uniform(), 0, 0];
      while (node < nodes - 1 && draw >= leaving[node]) draw -= leaving[node++];
      for (const row = rowOf(model, node, states); next < levels - 1 && draw >= rates[node][row + next];)
        draw -= rates[node][row + next++];
      enter(node, time, next);
    }
  }
  const pieces = piecesOver(
    starts,
    starts.map((start) => start + length),
  );
  const typed = paths.map((path) => ({
    times: Float64Array.from(path.times),
    states: Uint8Array.from(path.states),
    levels,
  }));
  return { paths: typed, pieces, joint: overlay(typed, pieces) };
}

/** From the joint generator's stationary law: whether the target's rates, averaged over all but the given nodes, depend on the source. */
export function generatorOracle(model: SwitchingModel): IndependenceTest {
  const { levels, parents, rates } = model;
  const joint = range(levels ** parents.length).map((code) =>
    parents.map((_, node) => Math.floor(code / levels ** node) % levels),
  );
  const flows = Matrix.zeros(joint.length, joint.length);
  for (const [code, states] of joint.entries()) {
    for (const [node, state] of states.entries()) {
      for (const next of range(levels)) {
        const [rate, reached] = [
          rates[node][rowOf(model, node, states) + next],
          code + (next - state) * levels ** node,
        ];
        flows.set(reached, code, flows.get(reached, code) + rate);
        flows.set(code, code, flows.get(code, code) - rate);
      }
    }
  }
  const shares = solve(
    flows.setRow(
      0,
      joint.map(() => 1),
    ),
    Matrix.columnVector(joint.map((_, code) => Number(code === 0))),
  ).to1DArray();
  return (source, target, given) => {
    const meanRate = (codes: number[], next: number) =>
      sum(codes, (code) => shares[code] * rates[target][rowOf(model, target, joint[code]) + next]) /
      sum(codes, (code) => shares[code]);
    const gaps = [
      ...Map.groupBy(joint.keys(), (code) =>
        [target, ...given].map((node) => joint[code][node]).join(),
      ).values(),
    ].flatMap((codes) =>
      range(levels ** 2).map((at) =>
        Math.abs(
          meanRate(
            codes.filter((code) => joint[code][source] === at % levels),
            Math.floor(at / levels),
          ) - meanRate(codes, Math.floor(at / levels)),
        ),
      ),
    );
    return { value: Math.max(...gaps), evidence: Math.max(...gaps) > 1e-10 ? Infinity : 0 };
  };
}
