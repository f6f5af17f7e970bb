/** What a MAT-file of any version holds. Contents are decoded when first asked for, and only while the file is open. */
import type { Cell } from '../../../../analysis/data/session.ts';
import { DataError } from '../../../../analysis/errors.ts';

export type Numbers =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

interface Shaped {
  /** As MATLAB's `class` gives it. */
  className: string;
  /** As MATLAB's `size` gives them. Elements are indexed from 0, with the first dimension running fastest. */
  dims: number[];
}

export interface Numeric extends Shaped {
  kind: 'numeric';
  /** In the type that they are stored in, which may be narrower than their class. */
  read(): Numbers;
  /** Enough of the first values to tell what they are, for an array that may be too large to read. */
  head?(): Numbers;
  /** Present if the array is sparse or large: visits all that is not zero without holding the whole. */
  eachStored?(visit: (value: number, index: number) => void): void;
  /** The HDF5 dataset from which spans can be read after the file is closed. */
  dataset?: string;
}

interface Text extends Shaped {
  kind: 'text';
  rows(): string[];
}

export interface CellArray extends Shaped {
  kind: 'cell';
  at(index: number): Value;
}

/** A file is itself one struct, whose fields are its variables. */
export interface Struct extends Shaped {
  kind: 'struct';
  fields(): string[];
  at(index: number, field: string): Value | undefined;
}

/** Objects, function handles and complex numbers. */
interface Unread extends Shaped {
  kind: 'unread';
}

export type Value = Numeric | Text | CellArray | Struct | Unread;

export const HEAD_VALUES = 2 ** 20;

export const EMPTY: Numeric = {
  kind: 'numeric',
  className: 'double',
  dims: [0, 0],
  read: () => new Float64Array(0),
};

/** @param place The file, and where in it. */
export function damageIn(place: string, cause: string): DataError {
  return new DataError(`${place} is damaged: ${cause}.`);
}

export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

export function countOf({ dims }: Pick<Shaped, 'dims'>): number {
  return dims.includes(0) ? 0 : dims.reduce((product, size) => product * size, 1);
}

/** True of scalars and of empty arrays too. */
export function isVector(value: Shaped): boolean {
  return countOf(value) === 0 || value.dims.filter((size) => size > 1).length <= 1;
}

/** "50×2000 double". */
export function describe({ dims, className }: Shaped): string {
  return dims.length > 0 ? `${dims.join('×')} ${className}` : className;
}

export function eachNonzero(array: Numeric, visit: (value: number, index: number) => void): void {
  if (array.eachStored) return array.eachStored(visit);
  const values = array.read();
  for (let index = 0; index < values.length; index++) if (values[index] !== 0) visit(values[index], index);
}

/** The rows of a matrix of character codes, without the blanks that pad them. */
export function textRows(codes: ArrayLike<number>, rows: number): string[] {
  return Array.from({ length: codes.length > 0 ? Math.min(rows, codes.length) : 0 }, (_, row) => {
    let text = '';
    for (let at = row; at < codes.length; at += rows)
      text += codes[at] > 0 && codes[at] <= 0x10ffff ? String.fromCodePoint(codes[at]) : ' ';
    return text.trimEnd();
  });
}

/** One element of a struct array, as a struct of its own. */
export function elementOf(array: Struct, index: number): Struct {
  return { ...array, dims: [1, 1], at: (_, field) => array.at(index, field) };
}

export function isRecord(value: Value | undefined): value is Struct {
  return value?.kind === 'struct' && countOf(value) === 1;
}

/** Follows these fields through structs of one element. */
export function fieldOf(value: Value | undefined, ...names: string[]): Value | undefined {
  return names.reduce((owner, name) => (isRecord(owner) ? owner.at(0, name) : undefined), value);
}

export function elementsOf(cell: CellArray): Value[] {
  return Array.from({ length: countOf(cell) }, (_, index) => cell.at(index));
}

/** One number or one line of text, null if it is empty or NaN, and undefined if it is anything more. */
export function scalarOf(value: Value | undefined): Cell | undefined {
  if (!value || value.kind === 'unread') return undefined;
  if (countOf(value) === 0) return null;
  if (value.kind === 'text') return value.dims[0] === 1 ? value.rows()[0] : undefined;
  if (countOf(value) > 1 || value.kind === 'struct') return undefined;
  if (value.kind === 'cell') return scalarOf(value.at(0));
  const [number] = value.read();
  return Number.isFinite(number) ? number : null;
}

export function positiveOf(value: Value | undefined): number | undefined {
  const number = scalarOf(value);
  return typeof number === 'number' && number > 0 ? number : undefined;
}

/** The entries of a vector, a cell of scalars or the rows of a text, if there are exactly so many. */
export function columnOf(value: Value | undefined, length: number): Cell[] | undefined {
  if (value?.kind === 'text')
    return value.dims[0] === length && countOf(value) > 0 ? value.rows() : undefined;
  if (!value || countOf(value) !== length || !isVector(value)) return undefined;
  if (value.kind === 'numeric')
    return Array.from(value.read(), (number) => (Number.isFinite(number) ? number : null));
  const cells = value.kind === 'cell' ? elementsOf(value).map(scalarOf) : undefined;
  return cells?.every((cell) => cell !== undefined) ? cells : undefined;
}
