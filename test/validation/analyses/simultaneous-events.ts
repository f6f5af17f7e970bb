import { max, mean, range, sum } from 'd3-array';
import { where } from '../../../analysis/contract/table.ts';
import type { Session } from '../../../analysis/data/session.ts';
import { FAMILIES } from '../../../analysis/glm/family.ts';
import { Glm } from '../../../analysis/glm/model.ts';
import { cycleAverage, cyclesOf } from '../../../analysis/methods/simultaneous-events/cycles.ts';
import type { EventTables } from '../../../analysis/methods/simultaneous-events/declaration.ts';
import { simultaneousEvents } from '../../../analysis/methods/simultaneous-events/index.ts';
import { testInteraction } from '../../../analysis/methods/simultaneous-events/measures.ts';
import { rescalePatterns } from '../../../analysis/methods/simultaneous-events/rescaled-patterns.ts';
import { SIMULATORS } from '../../../analysis/methods/simultaneous-events/simulate.ts';
import { GramFactor } from '../../../analysis/numerics/gram.ts';
import { uniformityP } from '../../../analysis/numerics/kolmogorov.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { analyse, asPercent, rejectionRate, within } from '../check.ts';
import type { Check } from '../check.ts';
import { burstingChecks } from '../scenarios/bursting.ts';
import { stimulatedNetwork } from '../scenarios/networks.ts';
import { whiskerModel, whiskerPatterns, whiskerSession } from '../scenarios/whisker-pairs.ts';
import type { WhiskerPlan } from '../scenarios/whisker-pairs.ts';

export const method = `The thesis prints no coefficients and its recordings are not public, so these are its designs with coefficients of our own. A unit fires at 18 spikes/s, and at 83 at the top of a deflection, which is a raised cosine.
In a synchronous pair the log odds ratio rises from 0 to 2.5 with the deflection. Error rates are over 200 runs of 17 trials, unless a row says otherwise.`;

const RUNS = 200;
const SYNCHRONOUS: WhiskerPlan['effects'] = { 3: [0, 2.5] };
const rare = (share: number) => within(share, -Infinity, 0.09, asPercent);
const fit = async (session: Session, parameters = {}) =>
  (await analyse(simultaneousEvents, session, parameters)).tables as EventTables;

function* errorChecks(): Iterable<Check> {
  const runs = range(RUNS).map((seed) => {
    const random = new Random(seed);
    const {
      layout,
      fit: { coefficients, covariance },
      truth,
      setting,
    } = whiskerModel({ trials: 17, effects: SYNCHRONOUS }, random);
    const apart = whiskerModel({ trials: 17 }, random, { ridge: 0.25 });
    return {
      covered: mean(truth, (value, column) =>
        Number(
          Math.abs(coefficients[column] - value) <= 1.96 * Math.sqrt(covariance[column * (truth.length + 1)]),
        ),
      ),
      residuals: rescalePatterns(
        layout.model.chances(truth),
        layout.model.patterns,
        setting.training,
        1,
        random,
      ).flatMap((own) => own ?? []),
      ...testInteraction(apart.layout, apart.fit, 2, false),
    };
  });
  const residuals = runs.flatMap((run) => run.residuals);
  yield {
    what: 'The 95% intervals cover the coefficients',
    ...within(Number(mean(runs, ({ covered }) => covered)), 0.91, 0.99, asPercent),
  };
  yield {
    what: 'The KS test rejects a pattern under the true model',
    ...rare(rejectionRate(residuals.map(({ distance, spikes }) => uniformityP(distance, spikes)))),
  };
  yield {
    what: 'Its cross-correlation passes 1.96/√events',
    ...rare(
      Number(
        mean(residuals, ({ crossCorrelation, spikes }) =>
          Number(Math.abs(crossCorrelation) * Math.sqrt(spikes) > 1.96),
        ),
      ),
    ),
  };
  yield {
    what: `Independent units under the stimulus are called synchronous (steadily: ${asPercent(rejectionRate(runs.map(({ steadyP }) => steadyP)))})`,
    ...rare(rejectionRate(runs.map(({ p }) => p))),
  };
  const counts = (Object.keys(SIMULATORS) as (keyof typeof SIMULATORS)[]).map((simulator, seed) => {
    const patterns = whiskerPatterns({ trials: 500, effects: SYNCHRONOUS, simulator }, new Random(seed));
    return [1, 2, 3].map((pattern) => patterns.filter((own) => own === pattern).length);
  });
  const gap = max(
    counts
      .slice(1)
      .flatMap((own) =>
        own.map((count, place) => Math.abs(count - counts[0][place]) / Math.sqrt(count + counts[0][place])),
      ),
  );
  yield {
    what: 'The four simulators against one draw a bin, 500 trials: the largest gap in a pattern’s count, in standard errors',
    ...within(Number(gap), -Infinity, 3),
  };
}

/** Eqs 4.21 to 4.30, on a matrix of which the lower triangle is given. */
function conjugateGradients(lower: Float64Array, target: Float64Array, steps: number): Float64Array {
  const size = target.length;
  const dot = (a: Float64Array, b: Float64Array) => sum(a, (value, at) => value * b[at]);
  const moved = (from: Float64Array, by: Float64Array, share: number) =>
    from.map((value, at) => value + share * by[at]);
  let [solution, residual, direction] = [target.map(() => 0), target, target];
  for (let step = 0; step < steps; step++) {
    const product = target.map((_, row) =>
      sum(direction, (value, column) => value * lower[Math.max(row, column) * size + Math.min(row, column)]),
    );
    const length = dot(residual, residual) / dot(direction, product);
    const next = moved(residual, product, -length);
    [solution, direction, residual] = [
      moved(solution, direction, length),
      moved(next, direction, dot(next, next) / dot(residual, residual)),
      next,
    ];
  }
  return solution;
}

function* approximationChecks(): Iterable<Check> {
  const { layout, fit: full, truth } = whiskerModel({ trials: 17, effects: SYNCHRONOUS }, new Random(1));
  const { model } = layout;
  const [information, { gradient }] = [model.informationAt(truth), model.slopeAt(truth)];
  const direct = new GramFactor(information, truth.length).solve(gradient);
  const gap = Number(
    max(conjugateGradients(information, gradient, 6 * truth.length), (value, column) =>
      Math.abs(value - direct[column]),
    ),
  );
  yield {
    what: 'A Newton step by conjugate gradients, less the direct one',
    paper: 'equal deviance (Table 4.1)',
    ...within(gap, -Infinity, 1e-8, (value) => value.toExponential(0)),
  };
  const chances = model.chances(full.coefficients).map((own) => own.slice());
  const separate = chances.map((_, place) => {
    const own = new Glm(
      layout.parts[0].design,
      Float64Array.from(model.patterns, (pattern) => Number(pattern === place + 1)),
      FAMILIES.poisson,
      0.25,
    );
    return own.means(own.fit().coefficients);
  });
  const [exact, apart] = [chances, separate].map((all) =>
    sum(model.patterns, (pattern, row) =>
      Math.log(pattern ? all[pattern - 1][row] : 1 - sum(all, (own) => own[row])),
    ),
  );
  const events = model.patterns.filter(Boolean).length;
  const inNats = (value: number) => value.toFixed(3);
  yield {
    what: 'Three separate Poisson GLMs (eq 4.10): the log-likelihood that they lose, an event',
    paper: 'near zero',
    ...within((exact - apart) / events, -0.01, 0.01, inNats),
  };
  const continuous = sum(
    model.patterns,
    (pattern, row) => (pattern && Math.log(chances[pattern - 1][row])) - sum(chances, (own) => own[row]),
  );
  yield {
    what: 'The discrete likelihood (eq 2.12) less the continuous (eq 2.24), an event',
    paper: 'vanishes with the bin',
    ...within((exact - continuous) / events, 0, 0.1, inNats),
  };
}

async function* designChecks(): AsyncIterable<Check> {
  const triple = await fit(
    whiskerSession({ trials: 33, size: 3, effects: { 3: [0, 2], 6: [0, 2] } }, new Random(1)),
    { stimulus: 'whisker', order: 2, sets: 'u01+u02+u03' },
  );
  const of = (patterns: string[]) => patterns.map((pattern) => where(triple.patterns, { pattern }));
  const [joint, single] = [
    ['110', '011', '111'],
    ['100', '010', '001'],
  ].map((patterns) => of(patterns).map(({ modulation }) => modulation[0]));
  yield {
    what: 'Three units, 33 trials: the largest modulation of 110, 011 and 111; of single spikes',
    paper: 'joint events lock more (§3.3.3)',
    ours: [joint, single].map((values) => values.map((value) => value.toFixed(0)).join(', ')).join('; '),
    accepted: 'the first all higher',
    met: Math.min(...joint) > Math.max(...single),
  };
  const p = of(['110', '011', '101', '111']).map((row) => row.p[0]);
  yield {
    what: 'p of the effects 110 and 011, which are there, and 101 and 111',
    ours: p.map((value) => value.toPrecision(1)).join(', '),
    accepted: 'only the first two under 0.01',
    met: p.every((value, place) => value < 0.01 === place < 2),
  };
  const sets = range(11).map((pair) =>
    [1, 2].map((unit) => `u${String(2 * pair + unit).padStart(2, '0')}`).join('+'),
  );
  for (const velocity of [16, 50, 80]) {
    const { decoded, decoding } = await fit(
      whiskerSession({ trials: 50, sets: 11, velocity, effects: SYNCHRONOUS }, new Random(velocity)),
      { stimulus: 'whisker', order: 2, training: 0.33, sets },
    );
    const cycle = cycleAverage(decoded.joint, cyclesOf(decoded.time, decoded.stimulus, 0.125)?.cycles ?? []);
    yield {
      what: `11 pairs × 33 test trials at ${velocity} mm/s: the decoded cycle’s peak, of 1`,
      paper: velocity === 16 ? 'nearly exact (§5.5.2)' : 'slightly low',
      ...within(Math.max(...cycle), velocity === 16 ? 0.95 : 0.8, 1.05),
    };
    if (velocity === 16) {
      const coarse = range(0, 100, 10).map((from) => Number(mean(cycle.slice(from, from + 10))));
      yield {
        what: 'Its peaks, in steps of 10 ms',
        paper: 'one',
        ...within(
          coarse.filter((value, at) => value > coarse[at - 1] && value > coarse[at + 1]).length,
          1,
          1,
          String,
        ),
      };
    }
    yield {
      what: 'Mean squared error, joint and independent',
      paper: 'joint is lower, on its recordings',
      ours: [decoding.joint[0], decoding.independent[0]].map((value) => value.toFixed(4)).join(', '),
      accepted: 'in rising order',
      met: decoding.joint[0] < decoding.independent[0],
      reason: 'Most of the error is noise between deflections, where coincidences are too rare to help.',
    };
  }
}

async function* screenChecks(): AsyncIterable<Check> {
  for (const bin of [0.001, 0.005]) {
    const all = [];
    for (const seed of range(25))
      all.push(
        (
          await fit(stimulatedNetwork({ units: 6, trials: 80, edges: 0 }, new Random(seed)).session, {
            bin,
            longest: 12,
          })
        ).edges,
      );
    yield {
      what: `6 independent, refractory units that share a stimulus that is not given, bins of ${1000 * bin} ms, 25 runs: pairs with p ≤ 0.05`,
      ...rare(rejectionRate(all.flatMap(({ p }) => [...p]))),
    };
    yield {
      what: 'Runs with any pair reported',
      ...within(
        Number(mean(all, ({ significant }) => Number(significant.includes(true)))),
        -Infinity,
        0.12,
        asPercent,
      ),
    };
  }
}

export async function* checks(): AsyncIterable<Check> {
  yield* approximationChecks();
  yield* errorChecks();
  yield* screenChecks();
  yield* burstingChecks(simultaneousEvents, 15, 0, { bin: 0.002, order: 5 });
  yield* designChecks();
}
