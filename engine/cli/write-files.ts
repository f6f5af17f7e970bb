import { counted } from '../../analysis/wording.ts';
import { writeAll } from '../write-files.ts';
import { inform } from './terminal.ts';

/** Writes them and says so. Returns the paths. */
export async function writeFiles(...[folder, files]: Parameters<typeof writeAll>): Promise<string[]> {
  const paths = await writeAll(folder, files);
  inform(paths.length === 1 ? `Wrote ${paths[0]}.` : `Wrote ${counted(paths.length, 'file')} to ${folder}.`);
  return paths;
}
