/** Proximal event models (Bhattacharjya et al., Appendix A and §4.2), simulated exactly. */
import { range, sum } from 'd3-array';
import { resolveParameters } from '../../../analysis/contract/parameters.ts';
import { PARAMETERS } from '../../../analysis/methods/proximal-event-graph/declaration.ts';
import type { Problem } from '../../../analysis/methods/proximal-event-graph/search.ts';
import type { Random } from '../../../analysis/numerics/random.ts';
import type { Pieces } from '../../../analysis/switching/axis.ts';

/** For each label. The first parent is the highest bit of a rate's index. */
export type EventModel = { parents: number[]; windows: number[]; rates: number[] }[];

const node = (parents: string, windows: number[], ...rates: number[]) => ({
  parents: [...parents].map((name) => 'ABCDE'.indexOf(name)),
  windows,
  rates,
});

export const EVENT_MODELS: EventModel[] = [
  [
    node('', [], 0.2),
    node('', [], 0.05),
    node('B', [15], 0.2, 0.3),
    node('AB', [15, 30], 0.1, 0.05, 0.3, 0.2),
    node('C', [15], 0.1, 0.3),
  ],
  [
    node('B', [15], 0.3, 0.2),
    node('B', [30], 0.2, 0.4),
    node('B', [15], 0.4, 0.1),
    node('A', [30], 0.05, 0.2),
    node('C', [30], 0.1, 0.3),
  ],
  [
    node('BD', [15, 30], 0.1, 0.05, 0.3, 0.2),
    node('', [], 0.2),
    node('BE', [15, 30], 0.2, 0.05, 0.4, 0.3),
    node('B', [30], 0.1, 0.2),
    node('B', [30], 0.1, 0.4),
  ],
  [
    node('B', [15], 0.05, 0.2),
    node('C', [30], 0.1, 0.3),
    node('A', [15], 0.4, 0.2),
    node('AB', [15, 30], 0.1, 0.3, 0.05, 0.2),
    node('BC', [30, 15], 0.1, 0.02, 0.4, 0.1),
  ],
  [
    node('A', [15], 0.1, 0.3),
    node('AC', [30, 30], 0.01, 0.05, 0.1, 0.5),
    node('C', [15], 0.2, 0.4),
    node('AE', [15, 30], 0.05, 0.02, 0.2, 0.1),
    node('CD', [15, 30], 0.1, 0.01, 0.3, 0.1),
  ],
];

export function randomEventModel(labels: number, random: Random): EventModel {
  const factors = random.shuffle(range(labels).map((label) => (label < Math.floor(labels / 2) ? 1.5 : 0.25)));
  return range(labels).map(() => {
    const parents = random.shuffle(range(labels)).slice(0, random.integer(Math.floor(labels / 2) + 1));
    const base = (0.05 + 0.15 * random.uniform()) / labels;
    const rates = range(2 ** parents.length).map((state) =>
      parents.reduce(
        (rate, parent, at) => ((state >> (parents.length - 1 - at)) & 1 ? rate * factors[parent] : rate),
        base,
      ),
    );
    return { parents, windows: parents.map(() => 15 + 5 * random.integer(4)), rates };
  });
}

/** By thinning. */
export function simulateEvents(model: EventModel, duration: number, random: Random): number[][] {
  const trains = model.map((): number[] => []);
  const ceiling = sum(model, ({ rates }) => Math.max(...rates));
  for (let time = 0; (time += random.exponential() / ceiling) < duration;) {
    let draw = ceiling * random.uniform();
    const label = model.findIndex(({ parents, windows, rates }) => {
      const state = parents.reduce(
        (bits, parent, at) => 2 * bits + Number(time - Number(trains[parent].at(-1)) <= windows[at]),
        0,
      );
      return (draw -= rates[state]) < 0;
    });
    trains[label]?.push(time);
  }
  return trains;
}

/** The paper's ε. */
export const TICK = 0.001;

export function piecesOver(starts: number[], stops: number[]): Pieces {
  return {
    starts: Float64Array.from(starts),
    stops: Float64Array.from(stops),
    layers: [new Int32Array(starts.length)],
    blocks: Int32Array.from(starts.keys()),
  };
}

/** As the paper learns: any window, a constant baseline, and no limit on the conditions. */
export function publishedProblem(trains: number[][], duration: number, parameters = {}): Problem {
  const longest = duration / TICK;
  return {
    parameters: resolveParameters(PARAMETERS, {
      windows: 'published',
      robust: false,
      mostGiven: 12,
      mostSets: 1e6,
      ...parameters,
    }),
    tick: TICK,
    pieces: piecesOver([0], [longest]),
    labels: trains.map((train) => ({
      train: Float64Array.from(train, (time) => Math.ceil(time / TICK)),
      shortest: 1,
      longest,
    })),
  };
}

/** Precision, recall and F1 over all ordered pairs. */
export function scoreParents(truth: readonly (readonly number[])[], found: readonly (readonly number[])[]) {
  const right = sum(found, (own, target) => own.filter((parent) => truth[target].includes(parent)).length);
  const [real, reported] = [truth.flat().length, found.flat().length];
  return {
    precision: right / reported,
    recall: right / real,
    f1: real + reported === 0 ? 1 : (2 * right) / (real + reported),
  };
}
