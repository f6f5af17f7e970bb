/** A browser can't tell where a dropped file lies, so it sends a copy. Copies last until the engine stops. */
import { createWriteStream, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { UsageError } from '../../analysis/errors.ts';

export class Uploads {
  private folder: string | undefined;

  /**
   * @param parts A name for the drop, then the file's path within what was dropped.
   * @returns The path of the dropped file or folder that this file belongs to.
   */
  async receive(parts: readonly string[], content: Readable): Promise<string> {
    const forbidden = process.platform === 'win32' ? /^\.{0,2}$|[/\\:\0]/ : /^\.{0,2}$|[/\0]/;
    if (parts.length < 2 || parts.some((part) => forbidden.test(part))) {
      throw new UsageError(`"${parts.slice(1).join('/')}" can't be the name of a file.`);
    }
    this.folder ??= mkdtempSync(join(tmpdir(), 'spikeweave-'));
    const path = join(this.folder, ...parts);
    mkdirSync(dirname(path), { recursive: true });
    await pipeline(content, createWriteStream(path, { flags: 'wx' }));
    return join(this.folder, parts[0], parts[1]);
  }

  holds(path: string): boolean {
    return this.folder !== undefined && path.startsWith(this.folder + sep);
  }

  clear(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
    this.folder = undefined;
  }
}
