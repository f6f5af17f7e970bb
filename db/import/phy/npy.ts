/** NumPy's .npy files of plain numbers, versions 1 to 3. */
import { DataError } from '../../../analysis/errors.ts';
import { readWhole } from '../files.ts';

const MAGIC = '\x93NUMPY';

type Getter = (view: DataView, byte: number, littleEndian: boolean) => number;

const GETTERS: Record<string, Getter> = {
  u1: (view, byte) => view.getUint8(byte),
  i1: (view, byte) => view.getInt8(byte),
  u2: (view, byte, little) => view.getUint16(byte, little),
  i2: (view, byte, little) => view.getInt16(byte, little),
  u4: (view, byte, little) => view.getUint32(byte, little),
  i4: (view, byte, little) => view.getInt32(byte, little),
  u8: (view, byte, little) => Number(view.getBigUint64(byte, little)),
  i8: (view, byte, little) => Number(view.getBigInt64(byte, little)),
  f4: (view, byte, little) => view.getFloat32(byte, little),
  f8: (view, byte, little) => view.getFloat64(byte, little),
};

export interface NpyArray {
  shape: number[];
  /** How far apart neighbours along each axis are stored. MATLAB writes columns first and NumPy rows. */
  strides: number[];
  /** The element at a place in storage: the sum of index × stride over the axes. */
  at(place: number): number;
}

export function readNpy(path: string): NpyArray {
  const bytes = readWhole(path);
  if (bytes.length < 12 || bytes.toString('latin1', 0, MAGIC.length) !== MAGIC) {
    throw new DataError(`${path} ${bytes.length === 0 ? 'is empty' : 'is not a NumPy array file'}.`);
  }
  const start = bytes[6] === 1 ? 10 + bytes.readUInt16LE(8) : 12 + bytes.readUInt32LE(8);
  const header = bytes.toString('latin1', 10, Math.min(start, 4096));
  const type = /'descr':\s*'([<>|=])(\w+)'/.exec(header);
  const dimensions = /'shape':\s*\(([\d\s,L]*)\)/.exec(header);
  if (!type || !dimensions || !Object.hasOwn(GETTERS, type[2])) {
    throw new DataError(`${path} does not hold an array of plain numbers, or its header is damaged.`);
  }
  const shape = (dimensions[1].match(/\d+/g) ?? []).map(Number);
  const product = (lengths: number[]): number => lengths.reduce((all, length) => all * length, 1);
  const size = Number(type[2][1]);
  if (bytes.length < start + size * product(shape)) {
    const held = Math.max(0, Math.floor((bytes.length - start) / size));
    throw new DataError(`${path} was cut short: it should hold ${product(shape)} values but has ${held}.`);
  }
  const columnsFirst = /'fortran_order':\s*True/.test(header);
  const view = new DataView(bytes.buffer, bytes.byteOffset + start, bytes.length - start);
  const [get, littleEndian] = [GETTERS[type[2]], type[1] !== '>'];
  return {
    shape,
    strides: shape.map((_, axis) => product(columnsFirst ? shape.slice(0, axis) : shape.slice(axis + 1))),
    at: (place) => get(view, place * size, littleEndian),
  };
}

/** An array of shape (n), (n, 1) or (1, n). */
export function readNpyVector(path: string): Float64Array {
  const { shape, at } = readNpy(path);
  if (shape.filter((length) => length !== 1).length > 1) {
    throw new DataError(`${path} should be one list of numbers, but has the shape (${shape.join(', ')}).`);
  }
  return new Float64Array(shape.reduce((all, length) => all * length, 1)).map((_, place) => at(place));
}
