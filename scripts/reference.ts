import { describeRange, describeValue } from '../analysis/contract/parameters.ts';
import { EXCLUDED } from '../analysis/contract/standard-tables.ts';
import type { TableSpec } from '../analysis/contract/table.ts';
import { catalogue } from '../engine/catalogue.ts';
import type { AnalysisInfo } from '../engine/catalogue.ts';
import { flagOf } from '../engine/cli/flags.ts';

function table(headings: string[], rows: string[][]): string {
  return [headings, headings.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');
}

function columns(name: string, spec: TableSpec): string {
  return table(
    [`Table \`${name}\``, 'Meaning'],
    Object.entries(spec).map(([column, { help }]) => [`\`${column}\``, help]),
  );
}

function section({ id, title, question, citation, parameters, tables }: AnalysisInfo): string[] {
  const rows = Object.entries(parameters).map(([key, parameter]) => [
    `\`${flagOf(key)}\``,
    describeValue(parameter, parameter.default),
    describeRange(parameter),
    `${parameter.label}. ${parameter.help}`,
  ]);
  return [
    `## ${id}`,
    `[${title}](analyses/${id}.md). ${question}`,
    citation,
    table(['Parameter', 'Default', 'Takes', 'Meaning'], rows),
    ...Object.entries(tables).map(([name, spec]) => columns(name, spec)),
  ];
}

/** The parameters and tables of every analysis, as Markdown. */
export function referencePage(): string {
  const opening = [
    '# Parameters and tables',
    'Written from the declarations by `npm run reference`. Every result also has this table:',
    columns('excluded', EXCLUDED),
  ];
  return `${[...opening, ...catalogue().flatMap(section)].join('\n\n')}\n`;
}
