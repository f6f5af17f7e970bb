import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Public recordings are kept outside the repository. Tests that need them are skipped where they are absent. */
const folder = resolve(
  process.env.SPIKEWEAVE_RECORDINGS ?? join(import.meta.dirname, '../../shared/recordings'),
);

export const hasRecordings = existsSync(folder);

export const recording = (...parts: string[]) => join(folder, ...parts);

/** The figures of a recording's folder, computed without this project's code. */
export const expectedOf = (name: string) =>
  JSON.parse(readFileSync(recording(name, 'expected.json'), 'utf8'));
