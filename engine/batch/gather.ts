/** What a batch gives across its recordings: one table for each analysis, one of how all went, and a report. */
import { existsSync, rmSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { rowCount } from '../../analysis/contract/table.ts';
import { tableCsv, toCsv } from '../../figures/export/csv.ts';
import { withProject } from '../project-files.ts';
import { replaceFile } from '../write-files.ts';
import { folderName, projectOf } from './folder.ts';
import type { Batch } from './folder.ts';
import { partsOf } from './parts.ts';
import type { Part } from './parts.ts';
import { recipeText } from './recipe.ts';
import { reportPage } from './report.ts';
import type { Line } from './report.ts';
import { claimFiles } from './shared-files.ts';
import { outcomeOf, readState } from './state.ts';
import type { Done } from './state.ts';

const BYTE_ORDER_MARK = '\ufeff';

/** Each path from the folder that they all share. */
function labelsOf(paths: readonly string[]): string[] {
  let shared = dirname(paths[0]);
  while (shared !== dirname(shared) && !paths.every((path) => path.startsWith(shared + sep)))
    shared = dirname(shared);
  return paths.map((path) => relative(shared, path).replaceAll(sep, '/'));
}

/** The main table of each recording's result, one under another. */
function stackedTable(
  batch: Batch,
  found: readonly { path: string; recording: string; result: number }[],
): Buffer {
  let needsMark = false;
  const chunks = found.map(({ path, recording, result }, at) => {
    const [table] = Object.values(
      withProject(projectOf(batch, path), true, (project) => project.loadResult(result)).result.tables,
    );
    const text = tableCsv({ recording: Array<string>(rowCount(table)).fill(recording), ...table });
    needsMark ||= text.startsWith(BYTE_ORDER_MARK);
    return Buffer.from(
      text.slice(at > 0 ? text.indexOf('\n') + 1 : Number(text.startsWith(BYTE_ORDER_MARK))),
    );
  });
  return Buffer.concat([Buffer.from(needsMark ? BYTE_ORDER_MARK : ''), ...chunks]);
}

/** One line for each recording and each analysis or figure. */
export function gather(batch: Batch): Line[] {
  const { out, paths } = batch;
  const [{ steps, figures }, labels] = [partsOf(batch), labelsOf(paths)];
  const states = paths.map((path) => readState(batch, path));
  const lineOf = (at: number, part: Part, done: Done | undefined): Line => {
    const folder = `${folderName(paths[at])}/${part.stem}`;
    const status = !done ? 'not run' : done.error === undefined ? 'done' : 'failed';
    return {
      recording: labels[at],
      name: part.name,
      status,
      edges: done?.edges ?? null,
      summary: done?.error ?? done?.summary ?? null,
      warnings: done?.warnings ?? [],
      folder: status === 'done' ? folder : null,
      hasFigure: existsSync(join(out, folder, 'figure.svg')),
    };
  };
  const lines = paths.flatMap((_, at) =>
    [...steps, ...figures].map((part) => lineOf(at, part, outcomeOf(states[at], part))),
  );
  claimFiles(batch);
  const tables = steps.filter((step) => {
    const found = paths.flatMap((path, at) => {
      const result = outcomeOf(states[at], step)?.result;
      return result === undefined ? [] : { path, recording: labels[at], result };
    });
    if (found.length > 0) replaceFile(join(out, `${step.stem}.csv`), stackedTable(batch, found));
    else rmSync(join(out, `${step.stem}.csv`), { force: true });
    return found.length > 0;
  });
  const rows = lines.map(({ recording, name, status, edges, summary, warnings, folder }) => [
    recording,
    name,
    status,
    edges,
    summary,
    warnings.join(' '),
    folder,
  ]);
  replaceFile(
    join(out, 'summary.csv'),
    toCsv(['recording', 'name', 'status', 'edges', 'summary', 'warnings', 'folder'], rows),
  );
  replaceFile(join(out, 'recipe.json'), recipeText(batch.recipe));
  replaceFile(
    join(out, 'report.html'),
    reportPage(
      lines,
      ['summary', ...tables.map(({ stem }) => stem)].map((stem) => `${stem}.csv`),
    ),
  );
  return lines;
}
