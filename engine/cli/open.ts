/** `spikeweave [DATA]` and `serve`: the application, in its own window or in a browser. */
import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { DataError } from '../../analysis/errors.ts';
import type { ReadOptions } from '../../db/import/options.ts';
import type { Launch } from '../api/schemas.ts';
import { addCommonFlags, addReadingFlags, readOptionsOf, wholeNumber } from './options.ts';
import type { CommonFlags } from './options.ts';
import { inform, print, printJson } from './terminal.ts';

type Flags = CommonFlags & ReadOptions & { port?: number };

const IS_SOURCE = import.meta.filename.endsWith('.ts');
/** From `engine/cli/` or from `dist/engine/`. */
const ROOT = join(import.meta.dirname, '../..');
const IS_CHECKOUT = existsSync(join(ROOT, 'engine'));
const DOWNLOAD_TIMEOUT_MS = 300_000;

function launchOf(paths: string[], flags: Flags): Launch {
  const missing = paths.find((path) => !existsSync(path));
  if (missing !== undefined)
    throw new DataError(`${missing} does not exist. "spikeweave --help" lists the commands.`);
  return { paths: paths.map((path) => resolve(path)), options: readOptionsOf(flags) };
}

/** The launcher runs the sources only when the build is missing or out of date. */
function ensureBuilt(): void {
  if (!IS_SOURCE) return;
  const { status } = spawnSync(process.execPath, [join(ROOT, 'scripts/build.ts')], {
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) throw new Error('The application could not be built.');
}

async function startServing(launch: Launch, { port, threads, json }: Flags): Promise<string> {
  const { startEngine } = await import('../engine.ts');
  const engine = await startEngine({ launch, port, threads, windowFolder: join(ROOT, 'dist/renderer') });
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => void engine.close().finally(() => process.exit()));
  if (json) printJson({ url: engine.url });
  else print(engine.url);
  inform('Spikeweave is running at this address. Stop it with Ctrl+C.');
  return engine.url;
}

function hasDisplay(): boolean {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** The package downloads its binary when first loaded. That is tried apart, so that a failure costs one line. */
function electronBinary(): string | undefined {
  const options = { cwd: ROOT, encoding: 'utf8', timeout: DOWNLOAD_TIMEOUT_MS } as const;
  const { status, stdout } = spawnSync(process.execPath, ['--print', "require('electron')"], options);
  const path = status === 0 ? stdout.trim().split('\n').at(-1) : undefined;
  return path && existsSync(path) ? path : undefined;
}

/** Whether Electron ran. It stops at once where a library or its sandbox is missing. */
function runElectron(binary: string, { paths, options }: Launch): Promise<boolean> {
  const began = performance.now();
  const env = {
    ...process.env,
    ELECTRON_RUN_AS_NODE: undefined,
    SPIKEWEAVE_READ_OPTIONS: JSON.stringify(options),
  };
  return new Promise((settle) => {
    spawn(binary, [ROOT, ...paths], { stdio: 'inherit', env })
      .on('error', () => settle(false))
      .on('exit', (code) => settle(code === 0 || performance.now() - began > 10_000));
  });
}

async function openApplication(paths: string[], flags: Flags): Promise<void> {
  const launch = launchOf(paths, flags);
  ensureBuilt();
  if (!hasDisplay()) {
    inform('There is no display for the Electron window, so open this address in a browser.');
    await startServing(launch, flags);
    return;
  }
  const binary = electronBinary();
  if (binary && (await runElectron(binary, launch))) return;
  inform(
    `Electron ${binary ? 'did not start' : IS_CHECKOUT ? 'could not be downloaded' : 'is not installed'}, so Spikeweave opens in your browser instead.`,
  );
  const { default: open } = await import('open');
  // The address is printed, so a missing browser needs no message.
  await open(await startServing(launch, flags)).catch(() => undefined);
}

async function serve(paths: string[], flags: Flags): Promise<void> {
  const launch = launchOf(paths, flags);
  ensureBuilt();
  await startServing(launch, flags);
}

export function addOpenCommands(program: Command): void {
  const commands = [
    program
      .command('open [DATA...]', { isDefault: true })
      .description('open the application; "open" can be left out')
      .action(openApplication),
    program
      .command('serve [DATA...]')
      .description('the same for a browser; prints its address')
      .option('--port <N>', 'on 127.0.0.1 (default: any free port)', wholeNumber(0, 65535))
      .action(serve),
  ];
  for (const command of commands) addCommonFlags(addReadingFlags(command));
}
