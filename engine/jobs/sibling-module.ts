import { extname } from 'node:path';

/** A module of this folder, whether the engine runs from its TypeScript sources or from the build. */
export function siblingModule(name: string): URL {
  return new URL(`./${name}${extname(import.meta.filename)}`, import.meta.url);
}
