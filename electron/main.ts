/** The desktop shell: one instance, one window, one engine. It has no logic of its own. */
import { resolve } from 'node:path';
import { app, dialog, Menu } from 'electron';
import type { Launch, ShellCommand } from '../engine/api/types.ts';
import { EngineProcess } from './engine-process.ts';
import { menuTemplate } from './menu.ts';
import { MainWindow } from './window.ts';

/** Unpackaged, the first word that is no switch is the application's own folder. */
function ownLaunch(): Launch {
  const words = process.argv.slice(1).filter((word) => !word.startsWith('-'));
  return {
    paths: words.slice(app.isPackaged ? 0 : 1).map((word) => resolve(word)),
    options: JSON.parse(process.env.SPIKEWEAVE_READ_OPTIONS ?? '{}'),
  };
}

function run(launch: Launch): void {
  const window = new MainWindow();
  const send = (command: ShellCommand): void => window.send(command);
  const open = (wanted: Launch): void => {
    if (wanted.paths.length > 0) send({ name: 'open', launch: wanted });
    window.raise();
  };
  const showMenu = (...state: [hasProject: boolean, recent: Parameters<typeof menuTemplate>[1]]): void =>
    Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(...state, send)));
  const engine = new EngineProcess({
    onListening(url, restarted) {
      window.show(url);
      if (restarted) send({ name: 'restarted' });
    },
    onProjects(project, recent) {
      showMenu(project !== null, recent);
      if (project) app.addRecentDocument(project.path);
    },
    onGivingUp() {
      dialog.showErrorBox(
        'Spikeweave must close',
        'Its engine keeps stopping. Your projects are as they were last saved.',
      );
      app.exit(1);
    },
  });

  // Chromium reorders a second instance's arguments, so its launch travels as the lock's additional data.
  app.on('second-instance', (_event, _argv, _folder, data) => open(data as Launch));
  app.on('open-file', (_event, path) => open({ paths: [path], options: {} }));
  app.on('will-quit', (event) => {
    if (!engine.running) return;
    event.preventDefault();
    void engine.stop().then(() => app.exit());
  });
  showMenu(false, []);
  engine.start();
  open(launch);
}

const launch = ownLaunch();
if (app.requestSingleInstanceLock({ ...launch })) {
  // macOS names the file that started the application in an event that comes before `ready`.
  app.on('open-file', (event, path) => {
    event.preventDefault();
    if (!app.isReady()) launch.paths.push(path);
  });
  app.on('window-all-closed', () => app.quit());
  // Not awaited: `ready` is emitted only after this module has finished.
  void app.whenReady().then(() => run(launch));
} else {
  app.quit();
}
