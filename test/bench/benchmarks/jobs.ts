import { setTimeout } from 'node:timers/promises';
import { range } from 'd3-array';
import { Random } from '../../../analysis/numerics/random.ts';
import { SIMULATIONS } from '../../../analysis/simulate/index.ts';
import { Cancelled } from '../../../engine/jobs/failure.ts';
import { JobQueue } from '../../../engine/jobs/queue.ts';
import type { Report } from '../benchmark.ts';
import { printedBy } from '../processes.ts';

const [JOBS, EVERY] = [200, 40];

export const method = `${JOBS} analyses of the example's first day go through the window's queue on two threads. Half of them, at random, are cancelled at a random moment of their first 1.5 s.
The process's resident memory is read a second after each ${EVERY}, and the baseline is the first reading. Nothing asks for a collection.`;

interface Reading {
  jobs: number;
  cancelled: number;
  megabytes: number;
}

export async function report(): Promise<Report> {
  const readings = printedBy<Reading[]>(process.execPath, [import.meta.filename]);
  const growth = readings[readings.length - 1].megabytes / readings[0].megabytes;
  return {
    header: ['Jobs so far', 'Cancelled', 'Memory'],
    rows: readings.map(({ jobs, cancelled, megabytes }) => [
      `${jobs}`,
      `${cancelled}`,
      `${megabytes.toFixed(0)} MB`,
    ]),
    targets: [
      {
        what: 'Memory at the end over the baseline',
        ours: growth.toFixed(2),
        accepted: 'at most 1.2',
        met: growth <= 1.2,
      },
    ],
  };
}

if (import.meta.main) {
  const [sessions, random] = [SIMULATIONS.example.simulate(1).sessions.slice(0, 1), new Random(1)];
  const queue = new JobQueue({ onJobs() {}, onPreview() {} });
  const readings: Reading[] = [];
  let cancelled = 0;
  for (const job of range(1, JOBS + 1)) {
    const analysis = ['hawkes', 'pcmci', 'correlograms', 'psth'][job % 4];
    const ended = queue
      .run('analyse', analysis, { analysis, sessions, options: { threads: 2 } })
      .catch((error) => {
        if (!(error instanceof Cancelled)) throw error;
        cancelled++;
      });
    if (random.uniform() < 0.5) {
      await Promise.race([ended, setTimeout(1500 * random.uniform())]);
      for (const { id } of queue.states()) queue.endEarly(id);
    }
    await ended;
    if (job % EVERY > 0) continue;
    await setTimeout(1000);
    readings.push({ jobs: job, cancelled, megabytes: process.memoryUsage.rss() / 2 ** 20 });
  }
  console.log(JSON.stringify(readings));
}
