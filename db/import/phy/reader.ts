/** The folder that Kilosort writes and Phy curates. */
import { basename, join } from 'node:path';
import { mergeIntervals } from '../../../analysis/data/intervals.ts';
import { createUnit } from '../../../analysis/data/session.ts';
import { DataError } from '../../../analysis/errors.ts';
import { kindOf } from '../files.ts';
import type { ReadOptions } from '../options.ts';
import { createDraft } from '../reader.ts';
import type { Reader } from '../reader.ts';
import { ticksOf } from '../text/time-unit.ts';
import { withClusterTables, withPositions } from './clusters.ts';
import { readNpyVector } from './npy.ts';
import { numberIn, rawSamples, readParams } from './params.ts';

/** Opening any of these opens their folder. */
export const PHY_FILES = ['params.py', 'spike_times.npy', 'spike_clusters.npy', 'spike_templates.npy'];

function checkEach(
  path: string,
  values: Float64Array,
  isRight: (value: number) => boolean,
  what: string,
): void {
  const wrong = values.findIndex((value) => !isRight(value));
  if (wrong >= 0) throw new DataError(`${path}, entry ${wrong + 1}: ${values[wrong]} is not ${what}.`);
}

/** One id a spike, or null if there is no such file. */
function readIds(path: string, spikes: number): Float64Array | null {
  if (kindOf(path) !== 'file') return null;
  const ids = readNpyVector(path);
  if (ids.length !== spikes) {
    throw new DataError(
      `${path} has ${ids.length} entries, but spike_times.npy has ${spikes}. They are not from the same sorting.`,
    );
  }
  checkEach(path, ids, Number.isSafeInteger, 'a cluster number');
  return ids;
}

function tally(values: Iterable<number>): Map<number, number> {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

/** `values` split by cluster, in the order of `counts`. */
function byCluster(
  values: Float64Array,
  clusters: Float64Array,
  counts: [id: number, count: number][],
): Float64Array[] {
  const parts = new Map(counts.map(([id, count]) => [id, { values: new Float64Array(count), filled: 0 }]));
  for (let spike = 0; spike < values.length; spike++) {
    const part = parts.get(clusters[spike]);
    if (part) part.values[part.filled++] = values[spike];
  }
  return [...parts.values()].map((part) => part.values);
}

function commonest(values: Float64Array): number {
  return [...tally(values)].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

function chooseRate(folder: string, stated: number, { sampleRate }: ReadOptions, notes: string[]): number {
  const isStated = stated > 0 && Number.isFinite(stated);
  if (sampleRate === undefined) {
    if (isStated) return stated;
    throw new DataError(
      `${folder} has no params.py that gives sample_rate as a number. Give the sampling rate.`,
      'sampleRate',
    );
  }
  if (isStated && stated !== sampleRate)
    notes.push(`params.py gives ${stated} Hz, but ${sampleRate} Hz was used, as asked.`);
  return sampleRate;
}

export const phyReader: Reader = {
  id: 'phy',
  title: 'Phy or Kilosort folders',
  opens: 'folder',
  recognises: (folder) =>
    PHY_FILES.slice(1).some((name) => kindOf(join(folder, name)) === 'file') ? 'yes' : 'no',

  async read(folder, options, onProgress) {
    const notes: string[] = [];
    const timesPath = join(folder, 'spike_times.npy');
    if (kindOf(timesPath) !== 'file') throw new DataError(`${folder} has no spike_times.npy.`);
    const samples = readNpyVector(timesPath);
    checkEach(timesPath, samples, (sample) => Math.abs(sample) <= Number.MAX_SAFE_INTEGER, 'a sample number');
    const settings = readParams(folder);
    const sampleRate = chooseRate(folder, numberIn(settings, 'sample_rate'), options, notes);
    // Whole numbers are samples by the format's rule, whatever unit was given for other files.
    const unit = samples.every(Number.isInteger) ? 'samples' : options.timeUnit;
    if (unit === undefined) {
      throw new DataError(
        `${timesPath} holds fractions, so it may not be in samples. Give the time unit.`,
        'timeUnit',
      );
    }
    if (options.timeUnit && options.timeUnit !== unit)
      notes.push('The time unit was not used: Phy counts in samples.');
    const ticks = ticksOf(timesPath, unit, sampleRate);
    onProgress(0.4);

    const templates = readIds(join(folder, 'spike_templates.npy'), samples.length);
    const clusters = readIds(join(folder, 'spike_clusters.npy'), samples.length) ?? templates;
    if (!clusters) throw new DataError(`${folder} has neither spike_clusters.npy nor spike_templates.npy.`);
    if (clusters === templates)
      notes.push(
        "There is no spike_clusters.npy, so the units are the sorter's templates, before any curation.",
      );
    const counts = [...tally(clusters)].sort((a, b) => a[0] - b[0]);
    const trains = byCluster(
      samples.map((sample) => sample / ticks),
      clusters,
      counts,
    );
    const units = trains.map((spikes, index) => createUnit(String(counts[index][0]), spikes));
    const templateOf = templates ? byCluster(templates, clusters, counts).map(commonest) : [];
    onProgress(0.8);

    const end = (rawSamples(folder, settings) ?? 0) / sampleRate;
    const holdsAll = samples.every((sample) => sample / ticks < end);
    return [
      createDraft(basename(folder), {
        units: withPositions(folder, await withClusterTables(folder, units, notes), templateOf),
        observed: holdsAll ? mergeIntervals([[0, end]]) : null,
        sampleRate,
        ticksPerSecond: ticks,
        notes,
      }),
    ];
  },
};
