/** What an installed Spikeweave must do, with workers, SQLite, HDF5, fonts and the window all in use. */
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** @param launcher A program and its first words. */
export async function mainJob([program, ...first]: string[], folder: string, given: NodeJS.ProcessEnv) {
  mkdirSync(folder, { recursive: true });
  const env = { ...given, DISPLAY: '', WAYLAND_DISPLAY: '', SPIKEWEAVE_HOME: folder };
  const run = (...words: string[]) => {
    const { status, stdout, stderr } = spawnSync(program, [...first, ...words], {
      cwd: folder,
      env,
      encoding: 'utf8',
    });
    assert.equal(status, 0, `${words.join(' ')}\n${stderr}`);
    return stdout;
  };
  run('simulate', 'hawkes', '--out', '鎖 chain');
  run('convert', '鎖 chain', '--out', 'chain.nwb');
  run('import', 'my lab.spikeweave', 'chain.nwb');
  const { tables } = JSON.parse(
    run(
      'run',
      'hawkes',
      'my lab.spikeweave',
      '--threads',
      '2',
      '--json',
      '--out',
      'out',
      '--format',
      'pdf,png,svg,xlsx',
    ),
  );
  const edges = tables.edges.filter(({ significant }: { significant: boolean }) => significant);
  assert.deepEqual(
    edges.map(({ source, target }: Record<string, string>) => source + target),
    ['u01u02', 'u02u03', 'u03u04'],
  );
  assert.match(readFileSync(join(folder, 'out', 'figure.pdf'), 'latin1'), /^%PDF/);

  // Only on Linux does a missing display keep it from opening a browser.
  const server = spawn(
    program,
    [...first, process.platform === 'linux' ? 'open' : 'serve', 'my lab.spikeweave'],
    { cwd: folder, env },
  );
  const ended = once(server, 'exit');
  try {
    const [printed] = await Promise.race([once(server.stdout, 'data'), ended]);
    const address = String(printed).trim();
    const page = await (await fetch(address)).text();
    const script = await fetch(new URL(String(/<script[^>]* src="([^"]+)"/.exec(page)?.[1]), address));
    assert.match(await script.text(), /Open the example/);
  } finally {
    server.kill();
    await ended;
  }
}
