/**
 * Counts the attempts that never ended. A process that crashes can note nothing, and looks like one that the user has
 * killed. So an attempt is noted before it starts, and only a second stop at the same place counts as a failure.
 */
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile } from '../write-files.ts';
import { folderName } from './folder.ts';
import type { Batch } from './folder.ts';

const MOST_STOPS = 2;

export const PASSED_OVER =
  'Spikeweave stopped twice at this point, perhaps for lack of memory, so it was passed over. Run the batch again to try once more.';

export class Attempts {
  /** Beside the recording's folder, which reading replaces. */
  private readonly note: string;
  /** By the key of the work. */
  private readonly stops: Map<string, number>;
  private readonly passed = new Set<string>();

  constructor({ out }: Batch, path: string) {
    this.note = join(out, `.${folderName(path)}.attempts`);
    try {
      this.stops = new Map(JSON.parse(readFileSync(this.note, 'utf8')));
    } catch {
      this.stops = new Map();
    }
  }

  get hasStopped(): boolean {
    return this.stops.size > 0;
  }

  /** Whether this work has stopped too often to be started now. */
  passOver(key: string): boolean {
    if ((this.stops.get(key) ?? 0) >= MOST_STOPS) this.passed.add(key);
    return this.passed.has(key);
  }

  async make<Outcome>(key: string, work: () => Promise<Outcome>): Promise<Outcome> {
    this.stops.set(key, (this.stops.get(key) ?? 0) + 1);
    this.save();
    try {
      return await work();
    } finally {
      this.stops.delete(key);
      this.save();
    }
  }

  /** Once the whole batch has ended, what was passed over gets one more try. */
  forgive(): void {
    this.stops.clear();
    for (const key of this.passed) this.stops.set(key, MOST_STOPS - 1);
    this.save();
  }

  private save(): void {
    if (this.hasStopped) replaceFile(this.note, JSON.stringify([...this.stops]));
    else rmSync(this.note, { force: true });
  }
}
