/** Phy's params.py. It is Python, but only its literal assignments are read: it is never run. */
import { statSync } from 'node:fs';
import { join, win32 } from 'node:path';
import { kindOf } from '../files.ts';
import { firstLines } from '../text/decode.ts';

/** Each setting's text, with any quotes removed. Empty if there is no such file. */
export function readParams(folder: string): Map<string, string> {
  const path = join(folder, 'params.py');
  const lines = kindOf(path) === 'file' ? (firstLines(path) ?? []) : [];
  const settings = new Map<string, string>();
  for (const line of lines) {
    const match = /^(\w+)\s*=\s*(?:\[?\s*r?(['"])([^'"]*)\2\s*\]?|([^#]*?))\s*;?\s*(?:#.*)?$/.exec(
      line.trim(),
    );
    if (match) settings.set(match[1].toLowerCase(), match[3] ?? match[4]);
  }
  return settings;
}

/** NaN unless the setting is a plain number. */
export function numberIn(settings: Map<string, string>, name: string): number {
  return Number(settings.get(name)?.replace(/(?<=\d)_(?=\d)/g, '') || NaN);
}

/** The length of the raw recording in samples, if its file is still in the folder or the one above. */
export function rawSamples(folder: string, settings: Map<string, string>): number | null {
  const name = win32.basename(settings.get('dat_path') ?? '');
  const path = [join(folder, name), join(folder, '..', name)].find(
    (candidate) => kindOf(candidate) === 'file',
  );
  const sampleBytes = Number(/(8|16|32|64)$/.exec(settings.get('dtype') ?? '')?.[1]) / 8;
  const bytes = path === undefined ? NaN : statSync(path).size - (numberIn(settings, 'offset') || 0);
  const samples = bytes / sampleBytes / numberIn(settings, 'n_channels_dat');
  return Number.isInteger(samples) ? samples : null;
}
