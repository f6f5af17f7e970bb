/** A batch's sessions and results into one project. Doing it again adds only what is new. */
import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { uniqueName } from '../../db/unique-name.ts';
import { withProject } from '../project-files.ts';
import { readSessions } from '../read-sessions.ts';
import { saveSessions } from '../save-sessions.ts';
import { projectOf } from './folder.ts';
import type { Batch } from './folder.ts';
import { partsOf } from './parts.ts';
import { isSameSession } from './same-session.ts';
import { outcomeOf, readState } from './state.ts';

/** Returns the number of results added, or why none could be. */
async function mergeRecording(
  source: string,
  ids: readonly number[],
  target: string,
): Promise<number | string> {
  const loaded = withProject(source, true, (project) => ids.map((id) => project.loadResult(id)));
  if (loaded.some(({ entry }) => entry.changedSince.length > 0))
    return `The data in ${source} have been changed, so its results were not added.`;
  const own = await readSessions([source]);
  const present = existsSync(target) ? withProject(target, true, (project) => project.sessions()) : [];
  const twins = own.map((session) =>
    present
      .filter((other) => other.source.path === session.source.path)
      .toSorted((one, other) => Number(other.name === session.name) - Number(one.name === session.name))
      .find(({ name }) =>
        isSameSession(
          session,
          withProject(target, true, (project) => project.loadSession(name)),
        ),
      ),
  );
  // A result of several sessions has their names in its tables.
  const clash =
    own.length > 1 &&
    own.find(({ name }, at) =>
      twins[at] ? twins[at].name !== name : present.some((other) => other.name === name),
    );
  if (clash)
    return `The project has another session named "${clash.name}", so the results of ${clash.source.path} were not added.`;
  const missing = own.filter((_, at) => !twins[at]);
  const added = missing.length > 0 ? await saveSessions(target, missing) : [];
  const names = new Map(own.map(({ name }, at) => [name, (twins[at] ?? added.shift())?.name ?? name]));
  return withProject(target, false, (project) => {
    const merged = new Map<string, string>();
    let count = 0;
    for (const { entry, result } of loaded) {
      const sessions = (entry.selection.sessions ?? []).map((name) => String(names.get(name)));
      const { results: inputs } = result.parameters;
      const parameters = Array.isArray(inputs)
        ? { ...result.parameters, results: inputs.map((name) => merged.get(name) ?? name) }
        : result.parameters;
      const [selection, all] = [{ ...entry.selection, sessions }, project.results()];
      const key = ({ analysis, version, seed, summary }: typeof entry): unknown => [
        analysis,
        version,
        seed,
        summary,
      ];
      let twin = all.find(
        (other) =>
          other.changedSince.length === 0 &&
          isDeepStrictEqual(
            [key(other), other.parameters, other.selection],
            [key(entry), parameters, selection],
          ),
      );
      if (!twin) {
        const name = uniqueName(
          `${entry.name}, ${sessions.length === 1 ? sessions[0] : `${sessions.length} sessions`}`,
          new Set(all.map((other) => other.name)),
        );
        const revisions = sessions.map((session) => ({
          name: session,
          revision: project.revisionOf(session),
        }));
        twin = project.addResult({ name, selection, sessions: revisions, result: { ...result, parameters } });
        count++;
      }
      merged.set(entry.name, String(twin.id));
    }
    return count;
  });
}

/** @param onProgress May throw, to stop between two recordings. */
export async function mergeBatch(
  batch: Batch,
  target: string,
  onProgress?: (share: number) => void,
): Promise<{ added: number; warnings: string[] }> {
  const [{ steps }, outcome] = [partsOf(batch), { added: 0, warnings: [] as string[] }];
  for (const [at, path] of batch.paths.entries()) {
    onProgress?.(at / batch.paths.length);
    const state = readState(batch, path);
    const ids = steps.flatMap((step) => outcomeOf(state, step)?.result ?? []);
    if (ids.length === 0) continue;
    const added = await mergeRecording(projectOf(batch, path), ids, target);
    if (typeof added === 'string') outcome.warnings.push(added);
    else outcome.added += added;
  }
  return outcome;
}
