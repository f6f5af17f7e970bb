/** All that the window can ask of the shell. A sandboxed preload must be CommonJS, and can load `electron` alone. */
import type * as Electron from 'electron';
import type { Shell, ShellCommand } from '../engine/api/shell.ts';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- see above
const { contextBridge, ipcRenderer, webUtils } = require('electron') as typeof Electron;

const shell: Shell = {
  chooseToOpen: (kind) => ipcRenderer.invoke('choose-to-open', kind),
  chooseToSave: (suggested) => ipcRenderer.invoke('choose-to-save', suggested),
  pathOf: (file) => webUtils.getPathForFile(file as File),
  onCommand(listener) {
    ipcRenderer.on('command', (_, command: ShellCommand) => listener(command));
    void ipcRenderer.invoke('listening');
  },
};

contextBridge.exposeInMainWorld('spikeweave', shell);
