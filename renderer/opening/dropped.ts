/** From a drop to paths that the engine can read: the shell knows them, and a browser uploads copies. */
import type { Failure } from '../../engine/api/types.ts';
import { shell } from '../state/engine.svelte.ts';
import { notify } from '../state/notices.svelte.ts';

interface Dropped {
  parts: string[];
  file: File;
}

/** Raw voltage and sorters' features: gigabytes that lie beside the spike times and are never read. */
const UNREAD = /\.(dat|bin|cbin)$|^(pc|template)_features\.npy$/i;

async function* filesIn(entry: FileSystemEntry, above: string[]): AsyncGenerator<Dropped> {
  const parts = [...above, entry.name];
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    if (above.length === 0 || file.size < 2 ** 28 || !UNREAD.test(file.name)) yield { parts, file };
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  for (;;) {
    const children = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (children.length === 0) return;
    for (const child of children) yield* filesIn(child, parts);
  }
}

async function upload(drop: string, { parts, file }: Dropped): Promise<string> {
  if (file.size > 2 ** 25) notify({ text: `Copying ${file.name}…` });
  const response = await fetch(['upload', drop, ...parts.map(encodeURIComponent)].join('/'), {
    method: 'PUT',
    body: file,
  });
  const text = await response.text();
  if (!response.ok) throw { kind: 'data', message: `Can't copy ${file.name}. ${text}` } satisfies Failure;
  return text;
}

export async function droppedPaths(transfer: DataTransfer): Promise<string[]> {
  if (shell)
    return Array.from(transfer.files, (file) => shell?.pathOf(file) ?? '').filter((path) => path !== '');
  // The items can be read only until the first wait.
  const items = Array.from(transfer.items, (item) => ({
    entry: item.webkitGetAsEntry(),
    file: item.getAsFile(),
  }));
  const drop = crypto.randomUUID();
  const paths = new Set<string>();
  for (const { entry, file } of items) {
    if (entry) for await (const found of filesIn(entry, [])) paths.add(await upload(drop, found));
    else if (file) paths.add(await upload(drop, { parts: [file.name], file }));
  }
  if (paths.size === 0) throw { kind: 'data', message: 'What was dropped holds no file.' } satisfies Failure;
  return [...paths];
}
