/** The one window: sandboxed, and able to reach the engine alone. */
import { join } from 'node:path';
import { BrowserWindow, ipcMain, nativeTheme } from 'electron';
import type { IpcMainInvokeEvent } from 'electron';
import type { OpenKind, ShellCommand } from '../engine/api/types.ts';
import { chooseToOpen, chooseToSave } from './dialogs.ts';

export class MainWindow {
  private readonly window: BrowserWindow;
  private url: string | undefined;
  /** Commands for a page that is not listening yet; undefined while it is. */
  private waiting: ShellCommand[] | undefined = [];

  constructor() {
    const window = new BrowserWindow({
      width: 1440,
      height: 900,
      minWidth: 960,
      minHeight: 600,
      backgroundColor: nativeTheme.shouldUseDarkColors ? '#14171e' : '#f6f7f9',
      // The spell checker would download dictionaries.
      webPreferences: {
        preload: join(import.meta.dirname, 'preload.cjs'),
        sandbox: true,
        contextIsolation: true,
        spellcheck: false,
      },
    });
    this.window = window;
    const { webContents } = window;
    webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
    webContents.on('will-navigate', (event) => {
      if (event.url !== this.url) event.preventDefault();
    });
    webContents.on('did-navigate', () => (this.waiting ??= []));
    webContents.on('render-process-gone', (_, { reason }) => {
      if (reason === 'crashed' || reason === 'oom') webContents.reload();
    });
    // Exports are downloads, for which Electron shows the native save dialog by itself.
    webContents.session.setPermissionRequestHandler((_, permission, answer) =>
      answer(permission === 'clipboard-sanitized-write'),
    );

    this.handle('choose-to-open', (kind) => chooseToOpen(window, kind as OpenKind));
    this.handle('choose-to-save', (suggested) => chooseToSave(window, String(suggested)));
    this.handle('listening', () => {
      const commands = this.waiting ?? [];
      this.waiting = undefined;
      for (const command of commands) this.send(command);
    });
  }

  show(url: string): void {
    if (this.window.isDestroyed()) return;
    this.url = url;
    this.waiting ??= [];
    // Loading fails only if the engine has died, and its restart brings a new address.
    this.window.loadURL(url).catch(() => undefined);
  }

  send(command: ShellCommand): void {
    if (this.waiting) this.waiting.push(command);
    else if (!this.window.isDestroyed()) this.window.webContents.send('command', command);
  }

  raise(): void {
    if (this.window.isDestroyed()) return;
    if (this.window.isMinimized()) this.window.restore();
    this.window.focus();
  }

  private handle(channel: string, answer: (argument: unknown) => unknown): void {
    ipcMain.handle(channel, ({ senderFrame }: IpcMainInvokeEvent, argument: unknown) => {
      if (this.url === undefined || senderFrame?.url !== this.url)
        throw new Error('Only the application may ask this.');
      return answer(argument);
    });
  }
}
