/** Reads spans of signals from wherever they are stored, on any thread. */
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import type { Session } from '../../analysis/data/session.ts';
import { provideStoreReader, SAMPLE_TYPES } from '../../analysis/data/signal.ts';
import type { RawSamples, SampleStore, Signal } from '../../analysis/data/signal.ts';
import { DataError } from '../../analysis/errors.ts';
import { openDatabase } from '../connection.ts';
import { explainingFileErrors } from '../file-errors.ts';
import { readBytes } from '../import/files.ts';
import { datasetAt, explainHdf5Error, hdf5Library, loadHdf5 } from '../import/nwb/hdf5.ts';
import { bytesPerSample, readChunks } from './chunks.ts';
import { STORES_IN_USE } from './stores-in-use.ts';

type StoreOf<Kind> = Extract<SampleStore, { kind: Kind }>;

/** Keeps a file open for one unbroken stretch of work, so that none is held while the thread is idle. */
function briefly<Handle extends { close(): unknown }>(
  open: (path: string) => Handle,
): (path: string) => Handle {
  const handles = new Map<string, Handle>();
  return (path) => {
    const known = handles.get(path);
    if (known) return known;
    const handle = open(path);
    handles.set(path, handle);
    queueMicrotask(() => void (handles.delete(path) && handle.close()));
    return handle;
  };
}

const projectAt = briefly((path) => openDatabase(path, true));
const hdf5At = briefly((path) => new (hdf5Library().File)(path, 'r'));

function readFlat(
  { path, skip, order }: StoreOf<'flat'>,
  signal: Signal,
  first: number,
  count: number,
): RawSamples {
  const { columns, samples, type } = signal;
  const size = bytesPerSample({ columns: 1, type });
  const read = (from: number, length: number): RawSamples => {
    const bytes = readBytes(path, length * size, skip + from * size);
    if (bytes.length < length * size) throw new DataError(`${path} has become shorter since it was opened.`);
    return new SAMPLE_TYPES[type](bytes.buffer as ArrayBuffer, bytes.byteOffset, length);
  };
  if (order === 'by-sample') return read(first * columns, count * columns);
  const values = new SAMPLE_TYPES[type](count * columns);
  for (let column = 0; column < columns; column++) {
    const series = read(column * samples + first, count);
    for (let sample = 0; sample < count; sample++) values[sample * columns + column] = series[sample];
  }
  return values;
}

function readHdf5(
  { path, dataset }: StoreOf<'hdf5'>,
  { type }: Signal,
  first: number,
  count: number,
): RawSamples {
  try {
    const part = datasetAt(hdf5At(path), dataset)?.slice([[first, first + count]]) as Iterable<
      number | bigint
    >;
    return part instanceof SAMPLE_TYPES[type] ? part : Float64Array.from(part, Number);
  } catch (error) {
    throw explainHdf5Error(path, error);
  }
}

provideStoreReader((signal, first, count) => {
  const { store } = signal;
  if (store.kind === 'flat') return readFlat(store, signal, first, count);
  if (store.kind === 'hdf5') return readHdf5(store, signal, first, count);
  const { path, signal: id } = store as StoreOf<'project'>;
  return explainingFileErrors(path, () => readChunks(projectAt(path), id, signal, first, count));
});

export async function loadStores(kinds: readonly SampleStore['kind'][]): Promise<void> {
  if (kinds.includes('hdf5')) await loadHdf5();
}

/** Makes these sessions' signals readable on this thread, and on the task threads that it starts from now on. */
export async function openSignals(sessions: readonly Session[]): Promise<void> {
  const earlier = (getEnvironmentData(STORES_IN_USE) ?? []) as SampleStore['kind'][];
  const kinds = [
    ...new Set([
      ...earlier,
      ...sessions.flatMap(({ signals = [] }) => signals.map(({ store }) => store.kind)),
    ]),
  ];
  if (kinds.length > 0) setEnvironmentData(STORES_IN_USE, kinds);
  await loadStores(kinds);
}
