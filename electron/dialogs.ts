import { dialog } from 'electron';
import type { BrowserWindow, OpenDialogOptions } from 'electron';
import type { OpenKind } from '../engine/api/types.ts';

const PROJECTS = [{ name: 'Spikeweave project', extensions: ['spikeweave'] }];

/** Recordings are known by content, so no filter hides any. Windows and Linux can't offer files and folders in one dialog. */
const OPENING: Record<OpenKind, OpenDialogOptions> = {
  recording: { title: 'Open a recording', properties: ['openFile', 'multiSelections'] },
  folder: { title: 'Open a folder', properties: ['openDirectory', 'multiSelections'] },
  project: { title: 'Open a project', properties: ['openFile'], filters: PROJECTS },
  table: { title: 'Choose a table', properties: ['openFile'] },
  recipe: {
    title: 'Choose a recipe',
    properties: ['openFile'],
    filters: [{ name: 'Recipe', extensions: ['json'] }],
  },
  destination: {
    title: 'Export to a folder',
    buttonLabel: 'Export here',
    properties: ['openDirectory', 'createDirectory'],
  },
};

export async function chooseToOpen(window: BrowserWindow, kind: OpenKind): Promise<string[]> {
  const { canceled, filePaths } = await dialog.showOpenDialog(window, OPENING[kind]);
  return canceled ? [] : filePaths;
}

export async function chooseToSave(window: BrowserWindow, defaultPath: string): Promise<string | null> {
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    title: 'Save project as',
    defaultPath,
    filters: PROJECTS,
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  return canceled ? null : filePath;
}
