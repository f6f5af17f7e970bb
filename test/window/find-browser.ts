/** Finds a Chromium that starts: the machine's own, then Playwright's, then the one that npm installed. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';

function installed() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return [
    ...['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
      folders.map((folder) => join(folder, name)),
    ),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
    chromium.executablePath(),
  ].filter((path) => existsSync(path));
}

/** The package brings the system libraries that a bare machine lacks, but unpacks them only on AWS Lambda. */
async function packaged() {
  const { default: sparticuz, inflate, setupLambdaEnvironment } = await import('@sparticuz/chromium');
  const libraries = await inflate(
    join(import.meta.dirname, '../../node_modules/@sparticuz/chromium/bin/al2023.tar.br'),
  );
  const path = await sparticuz.executablePath();
  if (!(await starts(path))) setupLambdaEnvironment(join(libraries, 'lib'));
  return path;
}

async function starts(executablePath: string) {
  try {
    await (await chromium.launch({ executablePath, timeout: 60_000 })).close();
    return true;
  } catch {
    return false;
  }
}

async function downloaded() {
  const { execFileSync } = await import('node:child_process');
  execFileSync(process.execPath, ['node_modules/@playwright/test/cli.js', 'install', 'chromium'], {
    stdio: 'inherit',
  });
  return chromium.executablePath();
}

export default async function findBrowser() {
  for (const path of process.env.SPIKEWEAVE_BROWSER ? [] : installed()) {
    if (!process.env.SPIKEWEAVE_BROWSER && (await starts(path))) process.env.SPIKEWEAVE_BROWSER = path;
  }
  process.env.SPIKEWEAVE_BROWSER ||= await (process.platform === 'linux' && process.arch === 'x64'
    ? packaged()
    : downloaded());
}
