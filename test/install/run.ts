/** `npm run test:install [tarball|git|packaged]`: installs Spikeweave outside the checkout, and runs its main job there. */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { mainJob } from './main-job.ts';

const ROOT = join(import.meta.dirname, '../..');
const top = mkdtempSync(join(tmpdir(), 'spikeweave-install-'));

/** The machine's own Node and npm, as a user has them, and not those that npm scripts put first. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([key]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/i.test(key),
    ),
  ),
  PATH: String(process.env.PATH)
    .split(delimiter)
    .filter((folder) => !folder.startsWith(join(ROOT, 'node_modules')))
    .join(delimiter),
};

function run(cwd: string, program: string, ...words: string[]) {
  const { status, stdout, stderr } = spawnSync(program, words, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
  });
  assert.equal(status, 0, `${program} ${words.join(' ')}\n${stdout}${stderr}`);
  return stdout.trim();
}

const npm = (cwd: string, ...words: string[]) =>
  run(cwd, 'node', String(process.env.npm_execpath), ...words, '--no-audit', '--no-fund');

async function installed(name: string, source: string) {
  const folder = join(top, `${name} 実験室`);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  npm(folder, 'install', source);
  await mainJob(
    ['node', join(folder, 'node_modules/spikeweave/bin/spikeweave.js')],
    join(folder, 'my work'),
    env,
  );
  assert.match(npm(folder, 'exec', '--no', '-c', 'spikeweave --version'), /^\d+\.\d+/);
  const library = "import { listAnalyses } from 'spikeweave'; console.log(listAnalyses().length > 20)";
  assert.equal(run(folder, process.execPath, '--input-type=module', '--eval', library), 'true');
}

const WAYS: Record<string, () => Promise<void>> = {
  tarball: () =>
    installed('tarball', join(top, String(npm(ROOT, 'pack', '--pack-destination', top).split('\n').at(-1)))),
  /** From a repository of the files as they are now, committed or not. */
  async git() {
    const repository = join(top, 'repository');
    const ignored = ['.git', 'node_modules', 'dist', 'release', 'test-results'].map((name) =>
      join(ROOT, name),
    );
    cpSync(ROOT, repository, { recursive: true, filter: (path) => !ignored.includes(path) });
    for (const words of [['init'], ['add', '.'], ['commit', '--message', 'All']])
      run(repository, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', ...words);
    await installed('git', `git+${pathToFileURL(repository)}`);
  },
  /** electron-builder checks the configuration against its schema, and lays out the files around a stand-in for Electron. */
  async packaged() {
    npm(ROOT, 'run', 'build');
    const [electronDist, output] = [join(top, 'electron'), join(top, 'release 版')];
    mkdirSync(join(electronDist, 'resources'), { recursive: true });
    writeFileSync(join(electronDist, 'electron'), '');
    const config = { electronDist, electronFuses: null, directories: { output } };
    const building = `import { build } from 'electron-builder'; await build(${JSON.stringify({ linux: ['dir'], x64: true, config })})`;
    run(ROOT, process.execPath, '--input-type=module', '--eval', building);
    const app = join(output, 'linux-unpacked/resources/app');
    for (const file of [
      'LICENSE',
      'dist/THIRD-PARTY-NOTICES.txt',
      'dist/electron/preload.cjs',
      JSON.parse(readFileSync(join(app, 'package.json'), 'utf8')).main,
    ])
      assert.ok(existsSync(join(app, file)), file);
    assert.ok(!existsSync(join(app, 'node_modules/node')));
    writeFileSync(
      join(app, 'start.js'),
      "process.exitCode = await (await import('./dist/engine/main.js')).main(process.argv.slice(2));",
    );
    await mainJob([process.execPath, join(app, 'start.js')], join(top, 'packaged work'), env);
  },
};

for (const way of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WAYS)) {
  await WAYS[way]();
  console.log(
    `${way}: the main job ran${way === 'packaged' ? '' : `, started on Node ${run(top, 'node', '--version')}`}.`,
  );
}
rmSync(top, { recursive: true });
