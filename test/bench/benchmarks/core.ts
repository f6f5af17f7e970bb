import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sharedFloat64 } from '../../../analysis/data/times.ts';
import { poissonLognormal } from '../../../analysis/methods/poisson-lognormal/index.ts';
import { correlationOf } from '../../../analysis/numerics/covariance.ts';
import { gramOnThreads, multiplyOnThreads } from '../../../analysis/numerics/dense-on-threads.ts';
import { addGram, choleskyInPlace, multiply, solveLowerInPlace } from '../../../analysis/numerics/dense.ts';
import { graphicalLasso } from '../../../analysis/numerics/graphical-lasso.ts';
import { identity } from '../../../analysis/numerics/inverse.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { ThreadPool } from '../../../engine/jobs/thread-pool.ts';
import { threadsOf } from '../../threads.ts';
import { drawGains, drawPopulation } from '../../validation/scenarios/lognormal-graphs.ts';
import type { Report } from '../benchmark.ts';
import { fastest, peerScript, printedBy, pythonOnOneCore } from '../processes.ts';

const SIZES = [200, 500, 1000];
const TALL = 16_384;
const UNITS = 148;
const PENALTIES = [0.1, 0.03];

export const method = `The kernels on square matrices, beside NumPy and SciPy on one core. Our times include copying to and from the kernels' memory.
Threads are compared on ${TALL.toLocaleString('en-US')} rows, in a pool that is already running. The graphical lasso has ${UNITS} variables and 1,000 samples, and runs beside R's
glasso; each stops at a threshold of 10⁻⁶. Every time is the fastest of at least three. The Gram update on threads takes fresh memory each time, whose cost varies, so its ratios are rough; one above 2 is noise.`;

const random = new Random(1);
const normals = (length: number) => random.fillNormal(new Float64Array(length));
const milliseconds = (seconds: number) => `${Number((1000 * seconds).toPrecision(3))} ms`;

async function oneCore({ rows, targets }: Report, size: number) {
  const [a, b] = [normals(size * size), normals(size * size)];
  const gram = addGram(
    identity(size).map((entry) => size * entry),
    a,
    size,
    'columns',
  );
  const lower = choleskyInPlace(gram.slice(), size);
  const peer = pythonOnOneCore<Record<string, number>>('dense.py', String(size));
  const routines = [
    ['product', 'Product', 2, () => multiply(a, b, { rows: size, depth: size, columns: size })],
    ['gram', 'Gram update', 1, () => addGram(new Float64Array(size * size), a, size, 'columns')],
    ['cholesky', 'Cholesky', 1 / 3, () => choleskyInPlace(gram.slice(), size)],
    ['solve', 'Triangular solve', 1, () => solveLowerInPlace(lower, size, b.slice())],
  ] as const;
  for (const [key, name, operations, work] of routines) {
    const seconds = await fastest(work);
    const rate = (time: number) => `${((operations * size ** 3) / time / 1e9).toFixed(1)} GFLOP/s`;
    rows.push([`${name}, ${size} columns`, rate(seconds), peer ? rate(peer[key]) : '']);
    if (key !== 'product' && key !== 'gram') continue;
    const share = peer?.openblas ? peer[key] / seconds : null;
    targets.push({
      what: `${name} at ${size} columns, as a share of OpenBLAS's rate`,
      ours: share?.toFixed(2) ?? '',
      accepted: 'at least 0.25',
      met: share === null ? null : share >= 0.25,
    });
  }
  if (size === SIZES.at(-1))
    rows.push([
      'A million Gaussian draws',
      milliseconds(await fastest(() => normals(1e6))),
      peer ? milliseconds(peer.normals) : '',
    ]);
}

async function twoCores({ rows, targets }: Report, size: number) {
  const [tall, square] = [TALL * size, size * size].map((length) => sharedFloat64(normals(length)));
  // The first touch of fresh memory would be timed with whichever ran first.
  const product = sharedFloat64(tall.length).fill(0);
  const pools = [1, 2].map((threads) => new ThreadPool(threads));
  const [one, two] = pools.map((pool) => threadsOf(pool, poissonLognormal));
  const routines = {
    Product: (threads: typeof one) => multiplyOnThreads(threads, tall, square, size, product),
    'Gram update': (threads: typeof one) => gramOnThreads(threads, tall, size),
  };
  for (const [name, work] of Object.entries(routines)) {
    const [alone, both] = [await fastest(() => work(one), 2), await fastest(() => work(two), 3)];
    rows.push([`${name}, ${size} columns, two threads beside one`, milliseconds(both), milliseconds(alone)]);
    targets.push({
      what: `${name} at ${size} columns, two threads over one`,
      ours: `${(alone / both).toFixed(2)} times`,
      accepted: 'at least 1.7 times',
      met: alone / both >= 1.7,
    });
  }
  await Promise.all(pools.map((pool) => pool.close()));
}

async function besideGlasso({ rows, targets }: Report, file: string) {
  const population = drawPopulation(UNITS, UNITS, 'dense', () => random.integer(5), random);
  const sample = correlationOf(
    addGram(new Float64Array(UNITS ** 2), drawGains(population, 1000, random), UNITS, 'rows'),
    UNITS,
  );
  writeFileSync(file, sample);
  const hasGlasso = spawnSync('Rscript', ['-e', 'library(glasso)']).status === 0;
  for (const penalty of PENALTIES) {
    const fit = () =>
      graphicalLasso(
        sample,
        sample.map(() => penalty),
        UNITS,
        { tolerance: 1e-6 },
      );
    const [seconds, { precision }] = [await fastest(fit), fit()];
    const peer = hasGlasso
      ? printedBy<{ seconds: number; precision: number[] }>('Rscript', [
          peerScript('glasso.R'),
          file,
          `${UNITS}`,
          `${penalty}`,
          '1e-6',
        ])
      : null;
    const what = `Graphical lasso, ${(precision.filter(Boolean).length - UNITS) / 2} edges`;
    rows.push([what, milliseconds(seconds), peer ? milliseconds(peer.seconds) : '']);
    const gap = precision.reduce(
      (most, entry, cell) => Math.max(most, Math.abs(entry - (peer?.precision[cell] ?? NaN))),
      0,
    );
    targets.push(
      {
        what: `${what}, time over glasso's`,
        ours: peer ? (seconds / peer.seconds).toFixed(2) : '',
        accepted: 'at most 2',
        met: peer && seconds <= 2 * peer.seconds,
      },
      {
        what: `${what}, largest difference in Ω`,
        ours: peer ? gap.toExponential(1) : '',
        accepted: 'at most 1e-4',
        met: peer && gap <= 1e-4,
      },
    );
  }
}

export async function report(): Promise<Report> {
  const found: Report = { header: ['Case', 'Ours', 'Peer'], rows: [], targets: [] };
  for (const size of SIZES) await oneCore(found, size);
  for (const size of SIZES) await twoCores(found, size);
  const folder = mkdtempSync(join(tmpdir(), 'spikeweave-bench-'));
  await besideGlasso(found, join(folder, 'sample.f64')).finally(() => rmSync(folder, { recursive: true }));
  return found;
}
