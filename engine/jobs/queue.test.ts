import { expect, it, vi } from 'vitest';
import { UsageError } from '../../analysis/errors.ts';
import { SIMULATIONS } from '../../analysis/simulate/index.ts';
import { Cancelled } from './failure.ts';
import { JobQueue } from './queue.ts';
import type { JobState } from './queue.ts';

const { sessions } = SIMULATIONS.hawkes.simulate(1);
const input = (parameters = {}) => ({ analysis: 'hawkes', sessions, options: { parameters, threads: 2 } });

it('runs analyses in turn, and goes on after one is cancelled under way and one fails', async () => {
  const seen: JobState[][] = [];
  const queue: JobQueue = new JobQueue({
    onJobs(jobs) {
      seen.push(structuredClone(jobs));
      if (jobs[0]?.title === 'cancelled' && jobs[0].stage !== '')
        queue.cancel((job) => job.title === 'cancelled');
    },
    onPreview: vi.fn(),
  });
  const outcomes = await Promise.allSettled([
    queue.run('analyse', 'cancelled', input()),
    queue.run('analyse', 'wrong', input({ maxLag: -1 })),
    queue.run('analyse', 'right', input()),
  ]);
  expect(outcomes).toMatchObject([
    { reason: expect.any(Cancelled) },
    { reason: expect.any(UsageError) },
    { value: { analysis: 'hawkes' } },
  ]);
  expect(seen[2].map((job) => job.running)).toEqual([true, false, false]);
  expect(seen.at(-1)).toEqual([]);
});
