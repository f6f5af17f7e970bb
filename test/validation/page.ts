/** A generated page with one section for each file in a folder. Running one file rewrites its section alone. */
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { format, resolveConfig } from 'prettier';

export function markdownTable(header: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

interface Page<Module> {
  /** Under docs/. */
  file: string;
  introduction: string;
  folder: string;
  section(module: Module, name: string): Promise<string>;
}

/** Runs the files named on the command line, or all of them, and saves the page after each. */
export async function writePage<Module>({
  file,
  introduction,
  folder,
  section,
}: Page<Module>): Promise<void> {
  const path = join(import.meta.dirname, '../../docs', file);
  const names = readdirSync(folder)
    .filter((name) => name.endsWith('.ts'))
    .map((name) => name.slice(0, -'.ts'.length))
    .sort();
  const wanted = process.argv.slice(2);
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    console.error(`There is no "${unknown}". Choose from ${names.join(', ')}.`);
    process.exitCode = 2;
    return;
  }
  for (const name of wanted.length > 0 ? wanted : names) {
    const text = await section(await import(pathToFileURL(join(folder, `${name}.ts`)).href), name);
    const saved = existsSync(path) ? readFileSync(path, 'utf8').split(/^## /m).slice(1) : [];
    const sections = names.flatMap((other) =>
      other === name ? [`${name}\n\n${text}`] : saved.filter((old) => old.startsWith(`${other}\n`)),
    );
    const page = [introduction, ...sections].join('\n\n## ');
    writeFileSync(path, await format(page, { ...(await resolveConfig(path)), filepath: path }));
  }
}
