/** Writes the binary formats that the readers' tests need. */
import { join } from 'node:path';
import h5wasm from 'h5wasm/node';
import type { GuessableDataTypes } from 'h5wasm/node';
import { scratchFolder } from './scratch-folder.ts';

type Numbers = BigUint64Array | BigInt64Array | Uint32Array | Int32Array | Float32Array | Float64Array;

const NPY_TYPES: Record<string, string> = {
  BigUint64Array: 'u8',
  BigInt64Array: 'i8',
  Uint32Array: 'u4',
  Int32Array: 'i4',
  Float32Array: 'f4',
  Float64Array: 'f8',
};

export function npy(values: Numbers, shape = [values.length], columnsFirst = false): Buffer {
  const order = columnsFirst ? 'True' : 'False';
  const header = `{'descr': '<${NPY_TYPES[values.constructor.name]}', 'fortran_order': ${order}, 'shape': (${shape.join(', ')},), }`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1'),
    Buffer.from(values.buffer),
  ]);
}

/** An NWB file with these datasets, by path. `obs_intervals` is given flat and stored as pairs. */
export async function nwbFile(
  datasets: Record<string, GuessableDataTypes>,
  version = '2.7.0',
): Promise<string> {
  await h5wasm.ready;
  const path = join(scratchFolder(), 'day.nwb');
  const file = new h5wasm.File(path, 'w');
  file.create_attribute('nwb_version', version);
  const groups = new Set<string>();
  for (const [name, data] of Object.entries(datasets)) {
    for (const { index } of name.matchAll(/\//g)) {
      if (!groups.has(name.slice(0, index))) file.create_group(name.slice(0, index));
      groups.add(name.slice(0, index));
    }
    const values =
      Array.isArray(data) && typeof data[0] === 'number' ? Float64Array.from(data as number[]) : data;
    const shape = name.endsWith('obs_intervals') ? [(values as Float64Array).length / 2, 2] : undefined;
    file.create_dataset({ name, data: values, shape });
  }
  file.close();
  return path;
}
