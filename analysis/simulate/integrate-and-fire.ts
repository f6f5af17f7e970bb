/** Leaky integrate-and-fire neurons with adaptation, delayed synaptic currents and shared input, by Euler's method. */
import type { Random } from '../numerics/random.ts';

/** In seconds. Voltages run from rest at 0 to threshold at 1. */
const STEP = 0.00025;
const MEMBRANE = 0.015;
const REFRACTORY = 0.002;
const ADAPTATION = 0.08;
const EXCITATORY_CURRENT = 0.001;
const INHIBITORY_CURRENT = 0.004;
const STEPS_A_MODULATION = 4;

export interface Neuron {
  /** The voltage at which its steady input would hold it. */
  drive: number;
  /** The standard deviation of the voltage under its own noise. */
  noise: number;
  /** The voltage after a spike. Near threshold, it makes bursts. */
  reset: number;
  /** What each spike takes off the drive for a while. */
  adaptation: number;
}

export interface Synapse {
  source: number;
  target: number;
  /** The step in voltage that its current would make without the leak; negative for inhibition. */
  size: number;
  delay: number;
}

/** An Ornstein–Uhlenbeck process that adds to the drives. */
interface SharedInput {
  timeConstant: number;
  /** Its standard deviation in each neuron's drive. */
  gains: number[];
}

export interface Circuit {
  neurons: Neuron[];
  synapses: Synapse[];
  inputs: SharedInput[];
  /** Writes what is added to each neuron's drive. It is called once a millisecond, in order of time. */
  modulate?(time: number, added: Float64Array): void;
}

/** Each neuron's spikes on [0, seconds), spread evenly within their time steps. */
export function simulateCircuit(
  { neurons, synapses, inputs, modulate }: Circuit,
  seconds: number,
  random: Random,
): Float64Array[] {
  const count = neurons.length;
  const spikes = neurons.map((): number[] => []);
  const outputs = neurons.map((_, neuron) => synapses.filter(({ source }) => source === neuron));
  const slots = 2 + Math.round(Math.max(0, ...synapses.map(({ delay }) => delay)) / STEP);
  // By slot of a ring of steps, then neuron, then sign.
  const arriving = new Float64Array(slots * count * 2);
  const [voltage, excitation, inhibition, fatigue, readyAt, added] = [0, 1, 2, 3, 4, 5].map(
    () => new Float64Array(count),
  );
  const shared = new Float64Array(inputs.length);
  const kick = Math.sqrt((2 * STEP) / MEMBRANE);
  for (let step = 0; step < Math.floor(seconds / STEP); step++) {
    if (step % STEPS_A_MODULATION === 0) modulate?.(step * STEP, added);
    for (let input = 0; input < inputs.length; input++) {
      const share = STEP / inputs[input].timeConstant;
      shared[input] += Math.sqrt(2 * share) * random.normal() - share * shared[input];
    }
    for (let neuron = 0, at = (step % slots) * count * 2; neuron < count; neuron++, at += 2) {
      const excited = ((excitation[neuron] += arriving[at]) * STEP) / EXCITATORY_CURRENT;
      const inhibited = ((inhibition[neuron] += arriving[at + 1]) * STEP) / INHIBITORY_CURRENT;
      arriving[at] = arriving[at + 1] = 0;
      excitation[neuron] = excitation[neuron] > 1e-9 ? excitation[neuron] - excited : 0;
      inhibition[neuron] = inhibition[neuron] < -1e-9 ? inhibition[neuron] - inhibited : 0;
      fatigue[neuron] *= 1 - STEP / ADAPTATION;
      if (step < readyAt[neuron]) continue;
      const { drive, noise, reset, adaptation } = neurons[neuron];
      let level = drive + added[neuron] - fatigue[neuron];
      for (let input = 0; input < inputs.length; input++)
        level += inputs[input].gains[neuron] * shared[input];
      voltage[neuron] +=
        ((level - voltage[neuron]) * STEP) / MEMBRANE + excited + inhibited + noise * kick * random.normal();
      if (voltage[neuron] < 1) continue;
      spikes[neuron].push((step + random.uniform()) * STEP);
      voltage[neuron] = reset;
      fatigue[neuron] += adaptation;
      readyAt[neuron] = step + REFRACTORY / STEP;
      for (const { target, size, delay } of outputs[neuron]) {
        const slot = (step + Math.max(1, Math.round(delay / STEP))) % slots;
        arriving[(slot * count + target) * 2 + Number(size < 0)] += size;
      }
    }
  }
  return spikes.map((times) => Float64Array.from(times));
}
