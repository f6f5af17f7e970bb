/** Sessions of continuous signals with a known graph. */
import { range } from 'd3-array';
import type { Session } from '../analysis/data/session.ts';
import { createChannel } from '../analysis/data/signal.ts';
import type { Random } from '../analysis/numerics/random.ts';
import { simulatedSession, trialsAround } from '../analysis/simulate/recording.ts';

export interface SignalPlan {
  name?: string;
  channels: number;
  trials: number;
  /** Samples a trial. Trials follow one another without a pause. */
  samples: number;
  rate: number;
  /** Each channel's correlation with its previous sample. */
  memory?(channel: number): number;
  /** Changes one sample's independent channels in place. `time` is from the start of the trial. */
  mix?(values: Float64Array, time: number): void;
}

/** Makes two independent channels of unit variance have this correlation, which is then their partial correlation too. */
export function couple(values: Float64Array, first: number, second: number, weight: number): void {
  values[second] = weight * values[first] + Math.sqrt(1 - weight ** 2) * values[second];
}

/** Channels are named c0, c1 and so on. The first half are in area A and the rest in B, each on a grid three wide. */
export function signalSession(
  { name = 'day', channels, trials, samples, rate, memory = () => 0, mix }: SignalPlan,
  random: Random,
): Session {
  const values = new Float64Array(trials * samples * channels);
  const state = random.fillNormal(new Float64Array(channels));
  const kept = state.map((_, channel) => memory(channel));
  const fresh = kept.map((share) => Math.sqrt(1 - share ** 2));
  for (let sample = 0; sample < trials * samples; sample++) {
    for (let at = 0; at < channels; at++)
      values[sample * channels + at] = state[at] = kept[at] * state[at] + fresh[at] * random.normal();
    mix?.(values.subarray(sample * channels, (sample + 1) * channels), (sample % samples) / rate);
  }
  const half = Math.ceil(channels / 2);
  const described = range(channels).map((at) =>
    createChannel(`c${at}`, at, {
      area: at < half ? 'A' : 'B',
      position: {
        x: 400 * ((at % half) % 3) + (at < half ? 0 : 1600),
        y: 400 * Math.floor((at % half) / 3),
        z: null,
      },
    }),
  );
  const length = samples / rate;
  return {
    ...simulatedSession([], trials * length, {
      name,
      trials: trialsAround(
        range(trials).map((trial) => trial * length),
        [0, length],
      ),
    }),
    signals: [
      {
        name: 'LFP',
        rate,
        samples: trials * samples,
        runs: [{ start: 0, first: 0, count: trials * samples }],
        channels: described,
        columns: channels,
        type: 'float64',
        store: { kind: 'memory', values },
      },
    ],
  };
}
