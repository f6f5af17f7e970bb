/** The shell's supervision of the built engine, with a Node child process standing in for Electron's utility process. */
import { fork } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { afterAll, expect, it, vi } from 'vitest';
import { WebSocket } from 'ws';
import { EngineProcess } from './engine-process.ts';

const home = mkdtempSync(join(tmpdir(), 'spikeweave-test-'));
const children: ChildProcess[] = [];
const PARENT_PORT =
  'process.parentPort = { postMessage: (m) => process.send(m), once: (e, f) => process.once(e, f) }';

vi.mock('electron', () => ({
  utilityProcess: {
    fork(path: string, args: string[]) {
      const child = fork(join('dist/electron', parse(path).base), args, {
        execArgv: ['--import', `data:text/javascript,${PARENT_PORT}`],
        env: { ...process.env, SPIKEWEAVE_HOME: home },
      });
      children.push(child);
      return Object.assign(child, { postMessage: (message: string) => child.send(message) });
    },
  },
}));

afterAll(() => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(home, { recursive: true });
});

const soon = (check: () => void) => vi.waitFor(check, { timeout: 60_000 });
const listener = () => ({ onListening: vi.fn(), onProjects: vi.fn(), onGivingUp: vi.fn() });

it('starts a dead engine again on the same project, and stops it cleanly', async () => {
  const heard = listener();
  const engine = new EngineProcess(heard);
  engine.start();
  await soon(() => expect(heard.onListening).toHaveBeenCalledWith(expect.any(String), false));
  const socket = new WebSocket(`${heard.onListening.mock.calls[0][0]}socket`).on('error', () => undefined);
  socket.on('open', () => socket.send(JSON.stringify({ t: 'q', i: '1', m: 'openExample', a: [] })));
  const example = expect.objectContaining({ name: 'Example (simulated)' });
  await soon(() => expect(heard.onProjects).toHaveBeenLastCalledWith(example, [example]));

  heard.onProjects.mockClear();
  children.at(-1)?.kill('SIGKILL');
  await soon(() => expect(heard.onListening).toHaveBeenLastCalledWith(expect.any(String), true));
  expect(heard.onProjects).toHaveBeenLastCalledWith(example, [example]);

  await engine.stop();
  expect(children.map((child) => child.exitCode)).toEqual([null, 0]);
});

it('gives up on an engine that keeps dying', async () => {
  const heard = listener();
  heard.onListening.mockImplementation(() => children.at(-1)?.kill('SIGKILL'));
  new EngineProcess(heard).start();
  await soon(() => expect(heard.onGivingUp).toHaveBeenCalledOnce());
  expect(heard.onListening).toHaveBeenCalledTimes(3);
});
