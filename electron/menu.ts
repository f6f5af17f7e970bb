import type { MenuItemConstructorOptions as Item } from 'electron';
import type { ProjectFile, ShellCommand } from '../engine/api/types.ts';

export function menuTemplate(
  hasProject: boolean,
  recent: readonly ProjectFile[],
  send: (command: ShellCommand) => void,
): Item[] {
  const item = (label: string, command: ShellCommand, more: Item = {}): Item => ({
    label,
    click: () => send(command),
    ...more,
  });
  const separator: Item = { type: 'separator' };
  const isMac = process.platform === 'darwin';
  // In a label, a single & marks an access key.
  const recentItems = recent.map(({ name, path }) =>
    item(name.replaceAll('&', '&&'), { name: 'open', launch: { paths: [path], options: {} } }),
  );
  return [
    ...(isMac ? [{ role: 'appMenu' } satisfies Item] : []),
    {
      label: '&File',
      submenu: [
        item('Import Recording…', { name: 'choose', kind: 'recording' }, { accelerator: 'CmdOrCtrl+I' }),
        item('Import Folder…', { name: 'choose', kind: 'folder' }, { accelerator: 'CmdOrCtrl+Shift+I' }),
        separator,
        item('Open Project…', { name: 'choose', kind: 'project' }, { accelerator: 'CmdOrCtrl+O' }),
        { label: 'Open Recent', enabled: recent.length > 0, submenu: recentItems },
        item('Open the Example', { name: 'example' }),
        separator,
        item(
          'Save Project As…',
          { name: 'save-as' },
          { accelerator: 'CmdOrCtrl+Shift+S', enabled: hasProject },
        ),
        item('Close Project', { name: 'close' }, { enabled: hasProject }),
        separator,
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        { role: 'reload' },
        separator,
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        separator,
        { role: 'togglefullscreen' },
      ],
    },
    { role: 'windowMenu' },
    ...(isMac ? [] : [{ role: 'help', submenu: [{ role: 'about' }] } satisfies Item]),
  ];
}
