/**
 * Gets from a fresh checkout or an installed package on Node 20 to Node 24, which runs our TypeScript as it is and
 * on which better-sqlite3 works. This file and its callers are plain JavaScript, and import no package.
 */
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
const STAMP = join(ROOT, 'node_modules', '.spikeweave-lock');
const LEAST_NODE = 24;

/** An installed package has only `dist/`, since Node runs no TypeScript from under `node_modules`. */
export const IS_CHECKOUT = existsSync(join(ROOT, 'engine'));

/** @returns {string | undefined} The binary of the package `node`, wherever npm has put it. */
function ownNode() {
  return createRequire(import.meta.url)
    .resolve.paths('node')
    ?.map((folder) => join(folder, 'node', 'bin', process.platform === 'win32' ? 'node.exe' : 'node'))
    .find((path) => existsSync(path));
}

/** @returns {void} */
function ensureInstalled() {
  const lock = createHash('sha256')
    .update(readFileSync(join(ROOT, 'package-lock.json')))
    .digest('hex');
  const installed = existsSync(join(ROOT, 'node_modules', '.package-lock.json'));
  // Packages with no stamp were installed by hand, and are taken as they are.
  const stamp = existsSync(STAMP) ? readFileSync(STAMP, 'utf8') : undefined;
  if (installed && stamp === lock) return;
  if (!installed || stamp !== undefined) {
    console.error('Installing packages, which takes a minute or two.');
    const command = `npm ${installed ? 'install' : 'ci'} --include=dev --no-audit --no-fund --loglevel=error`;
    if (spawnSync(command, { cwd: ROOT, shell: true, stdio: ['ignore', 2, 2] }).status !== 0) {
      console.error('The packages could not be installed; npm gives the reason above.');
      process.exit(1);
    }
  }
  writeFileSync(STAMP, lock);
}

/**
 * Runs `work` here if this Node is new enough, and otherwise starts the same script again on the project's own.
 * @param {() => Promise<number>} work Resolves to the exit code.
 * @returns {Promise<void>}
 */
export async function onProjectNode(work) {
  if (IS_CHECKOUT) ensureInstalled();
  if (parseInt(process.versions.node) >= LEAST_NODE) {
    process.exitCode = await work();
    return;
  }
  const node = ownNode();
  if (!node) {
    console.error(
      `Spikeweave needs Node ${LEAST_NODE}. Install that Node, or install Spikeweave again and allow npm to run install scripts.`,
    );
    process.exit(1);
  }
  const env = { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH };
  const child = spawn(node, process.argv.slice(1), { stdio: 'inherit', env });
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP']))
    process.on(signal, () => child.kill(signal));
  child.on('exit', (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
}
