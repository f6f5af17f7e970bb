/** Units that are nearly silent between bursts of seconds, as in a culture. */
import { mean, range } from 'd3-array';
import type { Analysis } from '../../../analysis/contract/analysis.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { simulatedSession } from '../../../analysis/simulate/recording.ts';
import { analyse, asPercent, rejectionRate, within } from '../check.ts';
import type { Check } from '../check.ts';

interface BurstingPlan {
  units: number;
  seconds: number;
  /** The second unit repeats this share of the first's spikes, this long after them. */
  echo?: { share: number; delay: number };
}

/** Each unit has bursts of its own: 2 to 4 s long, about 8 s apart, and falling from 120 spikes/s. */
export function burstingSession({ units, seconds, echo }: BurstingPlan, random: Random) {
  const trains = range(units).map(() => {
    const times = range(Math.round(0.3 * seconds)).map(() => seconds * random.uniform());
    for (let start = 8 * random.uniform(); start < seconds; start += 4 + 4 * random.exponential()) {
      const length = 2 + 2 * random.uniform();
      for (let time = random.exponential() / 120; time < length; time += random.exponential() / 120)
        if (random.uniform() < Math.exp(-time / 1.5)) times.push(start + time);
    }
    return times;
  });
  if (echo)
    trains[1].push(...trains[0].filter(() => random.uniform() < echo.share).map((time) => time + echo.delay));
  return simulatedSession(
    trains.map((times) => Float64Array.from(times.filter((time) => time < seconds)).sort()),
    seconds,
  );
}

/**
 * An analysis's level among independent bursting units, and its power for an echo.
 * @param delay Of the echo, in seconds.
 */
export async function* burstingChecks(
  analysis: Analysis,
  runs: number,
  delay: number,
  parameters = {},
): AsyncIterable<Check> {
  const edgesOf = async (plan: BurstingPlan, seed: number) =>
    (await analyse(analysis, burstingSession(plan, new Random(100 + seed)), parameters, {}, seed)).tables
      .edges;
  const [p, found]: number[][] = [[], []];
  for (const seed of range(runs)) {
    p.push(...((await edgesOf({ units: 4, seconds: 60 }, seed)).p as Float64Array));
    const { source, significant } = await edgesOf(
      { units: 2, seconds: 200, echo: { share: 0.1, delay } },
      seed,
    );
    found.push(Number(significant[source.indexOf('u01' as never)]));
  }
  yield {
    what: `4 independent units with bursts of 2 to 4 s, for 60 s, ${runs} runs: pairs with p ≤ 0.05`,
    ...within(rejectionRate(p), -Infinity, 0.07, asPercent),
  };
  yield {
    what: 'One of two such units repeats a tenth of the other’s spikes, for 200 s: found',
    ...within(Number(mean(found)), 0.8, Infinity, asPercent),
  };
}
