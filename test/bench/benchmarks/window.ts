import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import type { Browser, Page } from '@playwright/test';
import { quantile } from 'd3-array';
import { App } from '../../window/app.ts';
import findBrowser from '../../window/find-browser.ts';
import type { Report } from '../benchmark.ts';
import { writeLargeProject } from '../large-project.ts';

const FRAMES = 240;
const STEPS = 60;
const STARTS = 5;

export const method = `Headless Chromium at 1280 × 720, painting without a graphics card, beside the engine on the same cores. The project has 1,000 units, 30 million spikes and 600 trials.
A start is timed from launching the built \`spikeweave serve PROJECT\` until the first raster is there, in a browser that is already running. The first has an empty compile cache, as after installing; ${STARTS} more follow.
Gestures send one turn of the wheel in each of ${FRAMES} frames; the baseline is the same page left alone. A change of unit is timed from the key to the frame after its raster and histogram are painted.
The map's result has a row for each of 999,000 pairs, of which about 2,000 are reported.`;

/** The time from each frame to the next, while `act` is done to the element in each. */
function frameTimes(page: Page, selector: string, act: 'rest' | 'zoom' | 'pan' | 'hover'): Promise<number[]> {
  return page
    .locator(selector)
    .first()
    .evaluate(
      async (element, { act, frames }) => {
        const { left, top, width, height } = element.getBoundingClientRect();
        const times: number[] = [];
        for (let frame = 0; frame <= frames; frame++) {
          times.push(await new Promise(requestAnimationFrame));
          const turn = frame < (2 * frames) / 3 ? -1 : 1;
          const at = {
            bubbles: true,
            cancelable: true,
            clientX: left + width / 2,
            clientY: top + height / 2,
          };
          if (act === 'zoom')
            element.dispatchEvent(new WheelEvent('wheel', { ...at, ctrlKey: true, deltaY: 8 * turn }));
          if (act === 'pan') element.dispatchEvent(new WheelEvent('wheel', { ...at, deltaX: 12 * turn }));
          if (act === 'hover')
            element.dispatchEvent(
              new PointerEvent('pointermove', {
                ...at,
                clientX: left + (width * frame) / frames,
                clientY: top + height / 4,
              }),
            );
        }
        return times.slice(1).map((time, frame) => time - times[frame]);
      },
      { act, frames: FRAMES },
    );
}

function unitSteps(page: Page): Promise<number[]> {
  return page.evaluate(async (steps) => {
    const title = document.querySelector('[data-chart=raster] h2') as Node;
    const times: number[] = [];
    for (let step = 0; step < steps; step++) {
      const started = performance.now();
      document.body.dispatchEvent(
        new KeyboardEvent('keydown', { key: 'ArrowDown', bubbles: true, cancelable: true }),
      );
      await new Promise((resolve) =>
        new MutationObserver((_, observer) => resolve(observer.disconnect())).observe(title, {
          characterData: true,
          subtree: true,
        }),
      );
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      times.push(performance.now() - started);
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    return times;
  }, STEPS);
}

/** The largest that any page's process has been. */
async function rendererMegabytes(browser: Browser): Promise<number> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
  const peakOf = ({ id }: { id: number }) =>
    Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))?.[1]) / 1024;
  return process.platform === 'linux'
    ? Math.max(...processInfo.filter(({ type }) => type === 'renderer').map(peakOf))
    : NaN;
}

export async function report(): Promise<Report> {
  execFileSync(process.execPath, ['scripts/build.ts']);
  await findBrowser();
  const browser = await chromium.launch({ executablePath: process.env.SPIKEWEAVE_BROWSER });
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  const app = new App(page);
  const rows: string[][] = [];
  const record = (what: string, times: number[]) => {
    const [median, most] = [0.5, 0.95].map((share) => Number(quantile(times, share)));
    rows.push(
      [what, ...[median, ...(times.length > 1 ? [most] : [])].map((ms) => `${ms.toFixed(0)} ms`)]
        .concat('')
        .slice(0, 3),
    );
    console.log(rows.at(-1)?.join(', '));
    return { median, most, rate: (1000 * times.length) / times.reduce((sum, time) => sum + time) };
  };
  const timeUntil = async (start: () => Promise<unknown>, selector: string) => {
    const started = performance.now();
    await start();
    await page.locator(selector).first().waitFor({ timeout: 120_000 });
    return performance.now() - started;
  };
  const timed = async (what: string, start: () => Promise<unknown>, selector: string) =>
    record(what, [await timeUntil(start, selector)]);
  // Looking a button up by its role would itself take seconds among so many units.
  const press = (name: string) =>
    page.locator(`nav button:text-is("${name}"), button[title="${name}"]`).dispatchEvent('click');
  const AXIS = '[data-chart=session] [role=application]';
  const MAP = '[data-chart=map] canvas';
  try {
    const path = join(app.home, 'large.spikeweave');
    writeLargeProject(path);
    app.env.NODE_COMPILE_CACHE = join(app.home, 'compile-cache');
    const starts: number[] = [];
    while (starts.length <= STARTS) {
      await app.stop();
      await page.goto('about:blank');
      starts.push(await timeUntil(() => app.start(path), '[data-chart=raster] canvas'));
    }
    const first = record('The first start, to the first raster', starts.slice(0, 1));
    const later = record('A later start, to the first raster', starts.slice(1));
    const step = record('A change of unit', await unitSteps(page));
    await timed(
      'The population’s four heat maps',
      () => press('Population'),
      '[data-chart=population] canvas',
    );
    await timed('The whole session', () => press('Timeline'), `${AXIS}[aria-busy=false]`);
    const rest = record('A frame at rest', await frameTimes(page, AXIS, 'rest'));
    const zoom = record('A frame while zooming', await frameTimes(page, AXIS, 'zoom'));
    await timed('Full detail, once the zoom has ended', async () => undefined, `${AXIS}[aria-busy=false]`);
    const pan = record('A frame while panning', await frameTimes(page, AXIS, 'pan'));
    await timed('Opening the map', () => press('Network'), MAP);
    const hover = record(
      'A frame while pointing at its nodes and edges',
      await frameTimes(page, MAP, 'hover'),
    );
    await app.choose(app.button('Export'), /ZIP/);
    const busy = record('The same while a job runs', await frameTimes(page, MAP, 'hover'));
    const megabytes = await rendererMegabytes(browser);
    const smooth = (what: string, { rate }: { rate: number }, share: number) => ({
      what: `Frames a second ${what}`,
      ours: `${rate.toFixed(1)}, against ${rest.rate.toFixed(1)} at rest`,
      accepted: `${100 * share}% of that`,
      met: rate >= share * rest.rate,
    });
    return {
      header: ['Case', 'Median', '95th percentile'],
      rows,
      targets: [
        {
          what: 'Start, to the first raster: the first, and the median of later ones',
          ours: `${first.median.toFixed(0)} ms and ${later.median.toFixed(0)} ms`,
          accepted: 'both within 2 s',
          met: Math.max(first.median, later.median) <= 2000,
          reason: 'Most of it is reading the spikes and the first painting, both on the same two cores.',
        },
        smooth('while zooming', zoom, 0.95),
        smooth('while panning', pan, 0.95),
        smooth('on the map', hover, 0.5),
        smooth('on the map during a job', busy, 0.5),
        {
          what: 'A change of unit, 95th percentile',
          ours: `${step.most.toFixed(0)} ms`,
          accepted: 'within 100 ms',
          met: step.most <= 100,
        },
        {
          what: 'The renderer’s peak memory',
          ours: `${megabytes.toFixed(0)} MB`,
          accepted: 'under 500 MB',
          met: megabytes < 500,
        },
      ],
    };
  } finally {
    await app.stop('SIGKILL');
    await browser.close();
    rmSync(app.home, { recursive: true });
  }
}
