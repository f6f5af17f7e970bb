/** What it takes to report and reproduce a result. */
import type { Result } from '../../analysis/contract/analysis.ts';
import { joinList } from '../../analysis/contract/parameters.ts';
import { CANCELLED_EARLY } from '../../analysis/contract/run.ts';
import { rowsOf } from '../../analysis/contract/table.ts';
import type { Selection } from '../../analysis/data/select.ts';
import type { Cell } from '../../analysis/data/session.ts';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { flagOf } from '../cli/flags.ts';
import { VERSION } from '../version.ts';

export type ResultJson = Omit<Result, 'asked' | 'tables'> & {
  tables: Record<string, Record<string, Cell>[]>;
};

/** The shape that `run --json` prints. */
export function resultJson({
  analysis,
  version,
  parameters,
  seed,
  summary,
  warnings,
  tables,
}: Result): ResultJson {
  const rows = Object.entries(tables).map(([name, table]) => [name, rowsOf(table)]);
  return { analysis, version, parameters, seed, summary, warnings, tables: Object.fromEntries(rows) };
}

/** Quoted so that a POSIX shell, or on Windows PowerShell, passes it on as it is. */
export function shellWord(word: string, platform: string = process.platform): string {
  if (platform === 'win32')
    return /^[\w./:\\-]+$/.test(word) ? word : `'${word.replace(/['‘’‚‛]/g, '$&$&')}'`;
  return /^[\w./:,+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Every parameter is spelled out, so the command still gives this result if a default changes. */
export function commandFor(result: Result, selection: Selection, data: readonly string[]): string {
  const settings = Object.entries({ ...selection, ...result.parameters, seed: result.seed }).flatMap(
    ([key, value]) => {
      if (value === undefined || value === null || String(value) === '') return [];
      if (typeof value === 'boolean') return [value ? flagOf(key) : flagOf(key).replace('--', '--no-')];
      return [flagOf(key), Array.isArray(value) ? joinList(value.map(String)) : String(value)];
    },
  );
  return ['spikeweave', 'run', result.analysis, ...data, ...settings]
    .map((word) => shellWord(word))
    .join(' ');
}

export function methodsParagraph({ analysis, parameters, tables, seed, summary }: Result): string {
  const ending = summary.includes(CANCELLED_EARLY)
    ? ', and was cancelled before all of its work was done'
    : '';
  return `${findAnalysis(analysis).methods(parameters, tables)} The analysis was run in Spikeweave ${VERSION} with seed ${seed}${ending}.`;
}

export function provenanceText(result: Result, command: string): string {
  const sections = {
    Result: result.summary,
    Warnings: result.warnings.join('\n'),
    Methods: methodsParagraph(result),
    Reference: findAnalysis(result.analysis).citation,
    Command: command,
  };
  return Object.entries(sections)
    .flatMap(([heading, text]) => (text === '' ? [] : `${heading}\n${text}\n`))
    .join('\n');
}
