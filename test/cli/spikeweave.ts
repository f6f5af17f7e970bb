/** Runs the real command in a temporary folder. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';

export const COMMAND = join(import.meta.dirname, '../../bin/spikeweave.js');

export function commandLine() {
  const folder = mkdtempSync(join(tmpdir(), 'spikeweave-test-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const attempt = (...words: string[]) =>
    spawnSync(process.execPath, [COMMAND, ...words], { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28 });
  const succeed = (...words: string[]) => {
    const { status, stdout, stderr } = attempt(...words);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  return {
    at: (...parts: string[]) => join(folder, ...parts),
    attempt,
    succeed,
    json: (...words: string[]) => JSON.parse(succeed(...words, '--json')),
  };
}
