/** A generated page with one section for each file in a folder. Running one file rewrites its section alone. */
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { format, resolveConfig } from 'prettier';

export function markdownTable(header: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

/** The cells of each row of the first table in a text, without its header. */
export function tableRows(text: string): string[][] {
  const lines = /(^\|.*\n?)+/m.exec(text)?.[0].trim().split('\n') ?? [];
  return lines.slice(2).map((line) =>
    line
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map((cell) => cell.trim().replaceAll('\\|', '|')),
  );
}

const pathOf = (file: string): string => join(import.meta.dirname, '../../docs', file);

/** A section of a page under docs/ as it stands, heading first; empty if there is none. */
export function savedSection(file: string, name: string): string {
  const sections = existsSync(pathOf(file)) ? readFileSync(pathOf(file), 'utf8').split(/^## /m).slice(1) : [];
  return sections.find((text) => text.startsWith(`${name}\n`)) ?? '';
}

export async function writeFormatted(path: string, text: string): Promise<void> {
  writeFileSync(path, await format(text, { ...(await resolveConfig(path)), filepath: path }));
}

interface Page<Module> {
  /** Under docs/. */
  file: string;
  introduction: string;
  folder: string;
  /** @param only The rows named after a colon, as in `network-suite:glm,tiling`. */
  section(module: Module, name: string, only?: string[]): Promise<string>;
}

/** Runs the files named on the command line, or all of them, and saves the page after each. */
export async function writePage<Module>({
  file,
  introduction,
  folder,
  section,
}: Page<Module>): Promise<void> {
  const names = readdirSync(folder)
    .filter((name) => name.endsWith('.ts'))
    .map((name) => name.slice(0, -'.ts'.length))
    .sort();
  const wanted = process.argv.slice(2).map((argument) => argument.split(':'));
  const unknown = wanted.find(([name]) => !names.includes(name))?.[0];
  if (unknown !== undefined) {
    console.error(`There is no "${unknown}". Choose from ${names.join(', ')}.`);
    process.exitCode = 2;
    return;
  }
  for (const [name, only] of wanted.length > 0 ? wanted : names.map((name) => [name])) {
    const module = await import(pathToFileURL(join(folder, `${name}.ts`)).href);
    const text = await section(module, name, only?.split(','));
    const sections = names.map((other) =>
      other === name ? `${name}\n\n${text}` : savedSection(file, other),
    );
    await writeFormatted(pathOf(file), [introduction, ...sections.filter(Boolean)].join('\n\n## '));
  }
}
