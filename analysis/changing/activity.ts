/** What the units or channels and the task were doing, on the time axis of a network that changes. */
import { median } from 'd3-array';
import type { NetworkNode, RasterChart } from '../charts/chart.ts';
import { sessionRaster, trialRaster } from '../charts/raster.ts';
import { signalTraces } from '../charts/traces.ts';
import type { Span } from '../data/intervals.ts';
import type { Slice } from '../data/slice.ts';
import { timesIn } from '../data/times.ts';

export interface TaskEvent {
  label: string;
  /** The median over trials, from their zero. */
  time: number;
}

const MOST_EVENTS = 4;

/** Columns of times, and event series, that fall once inside the window of most trials. The aligning event is not among them. */
export function trialEvents({ segments, columns = [], events = [], window }: Slice): TaskEvent[] {
  const fromColumns = columns
    .filter(({ isTime }) => isTime)
    .map(({ name, values }) => ({
      name,
      times: segments.flatMap(({ trial, zero }) => {
        const time = values[Number(trial)];
        return typeof time === 'number' ? time - zero : [];
      }),
    }));
  const fromSeries = events.map(({ name, times }) => ({
    name,
    times: segments.flatMap(({ start, stop, zero }) => {
      const own = timesIn(times, start, stop);
      return own.length === 1 ? own[0] - zero : [];
    }),
  }));
  const found = [...fromColumns, ...fromSeries]
    .filter(({ times }) => times.length > segments.length / 2)
    .map(({ name, times }) => ({ label: name, time: Number(median(times)) }))
    .filter(({ time }) => window && Math.abs(time) > 1e-9 && time > window[0] && time < window[1]);
  return found
    .filter(({ time }, at) => found.findIndex((other) => Math.abs(other.time - time) < 1e-9) === at)
    .slice(0, MOST_EVENTS);
}

/** One unit's trials, under the usual times of the task's events. */
export function trialActivity(slice: Slice, unit: string): RasterChart[] {
  if (!slice.units.some(({ name }) => name === unit)) return [];
  const events = trialEvents(slice).map(({ label, time }) => ({ label, times: [time] }));
  return [{ ...trialRaster([slice], unit), blocks: [], events, scope: 'pair' }];
}

/** Playing asks for the same raster many times a second, and a signal's has to be read from its file. */
const drawn = new WeakMap<Slice, { key: string; chart: RasterChart }>();

export function sessionActivity(slice: Slice, members: readonly NetworkNode[], span: Span): RasterChart {
  const key = JSON.stringify([span, members.map(({ name }) => name)]);
  const known = drawn.get(slice);
  if (known?.key === key) return known.chart;
  const fitted = new Set<NetworkNode>(members);
  const { signal, events = [] } = slice;
  const units = slice.units.filter((unit) => fitted.has(unit));
  const raster = sessionRaster({ ...slice, name: slice.session, units, events, trialTables: [] }, span);
  const chart: RasterChart = {
    ...(signal && units.length === 0
      ? signalTraces({ ...signal, channels: signal.channels.filter((one) => fitted.has(one)) }, raster)
      : { ...raster, title: 'Spikes and events' }),
    id: 'raster',
    scope: 'group',
  };
  drawn.set(slice, { key, chart });
  return chart;
}
