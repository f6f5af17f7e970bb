/** Typed arrays as checksummed chunks. The bytes are little-endian, as on every machine that Spikeweave runs on. */
import { crc32 } from 'node:zlib';
import type { Database, Statement } from 'better-sqlite3';
import { sharedFloat64 } from '../analysis/data/times.ts';
import { Damage } from './file-errors.ts';

const CHUNK_BYTES = 2 ** 20;

/** An array is deleted with the session or result that it belongs to. */
export type Owner = { session: number } | { result: number };

type StoredArray = Float64Array | Uint32Array;

function bytesOf(array: StoredArray): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

export class ArrayStore {
  private readonly insertArray: Statement;
  private readonly insertChunk: Statement;
  private readonly selectLength: Statement<[number, string], { length: number }>;
  private readonly selectChunks: Statement<[number], { first_byte: number; crc32: number; bytes: Buffer }>;

  constructor(database: Database) {
    this.insertArray = database.prepare(
      'INSERT INTO arrays (session_id, result_id, type, length) VALUES (:session, :result, :type, :length)',
    );
    this.insertChunk = database.prepare(
      'INSERT INTO array_chunks (array_id, first_byte, crc32, bytes) VALUES (?, ?, ?, ?)',
    );
    this.selectLength = database.prepare('SELECT length FROM arrays WHERE id = ? AND type = ?');
    this.selectChunks = database.prepare('SELECT * FROM array_chunks WHERE array_id = ? ORDER BY first_byte');
  }

  /** Returns the array's id. */
  write(owner: Owner, array: StoredArray): number {
    const type = array instanceof Float64Array ? 'float64' : 'uint32';
    const row = { session: null, result: null, ...owner, type, length: array.length };
    const id = Number(this.insertArray.run(row).lastInsertRowid);
    const bytes = bytesOf(array);
    for (let first = 0; first < bytes.length; first += CHUNK_BYTES) {
      const chunk = bytes.subarray(first, first + CHUNK_BYTES);
      this.insertChunk.run(id, first, crc32(chunk), chunk);
    }
    return id;
  }

  float64(id: number): Float64Array {
    return this.read(id, 'float64', (length) => new Float64Array(length));
  }

  sharedFloat64(id: number): Float64Array {
    return this.read(id, 'float64', sharedFloat64);
  }

  uint32(id: number): Uint32Array {
    return this.read(id, 'uint32', (length) => new Uint32Array(length));
  }

  private read<T extends StoredArray>(id: number, type: string, allocate: (length: number) => T): T {
    const header = this.selectLength.get(id, type);
    if (!header) throw new Damage();
    const array = allocate(header.length);
    const target = bytesOf(array);
    let filled = 0;
    for (const chunk of this.selectChunks.iterate(id)) {
      const fits = chunk.first_byte === filled && filled + chunk.bytes.length <= target.length;
      if (!fits || crc32(chunk.bytes) !== chunk.crc32) throw new Damage();
      target.set(chunk.bytes, filled);
      filled += chunk.bytes.length;
    }
    if (filled !== target.length) throw new Damage();
    return array;
  }
}
