import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { Random } from '../../analysis/numerics/random.ts';
import { analyse } from '../../engine/analyse.ts';
import { Cancelled } from '../../engine/jobs/failure.ts';
import { JobQueue } from '../../engine/jobs/queue.ts';
import { methodsParagraph } from '../../engine/results/provenance.ts';
import { slowUnits } from '../validation/scenarios/spike-networks.ts';
import { COMMAND, commandLine } from './spikeweave.ts';

const { at } = commandLine();
const session = slowUnits(100, 100, new Random(1));
/** Far more than is done before the cancellation. */
const parameters = { level: 0.9, mostGiven: 4, mostSets: 500 };
const CANCELLED = 'the run was cancelled before its inputs were searched';

it('keeps the finished targets of a cancelled search, as a whole run finds them, and names the rest', async () => {
  const { summary, tables } = await analyse('mmpc-fdr', [session], {
    parameters,
    threads: 2,
    onKeepable: (endEarly) => setTimeout(endEarly),
  });
  const finished = tables.units.unit.length;
  expect(summary).toMatch(/^Cancelled early/);
  expect([finished > 0, finished < 100, tables.edges.source.length]).toEqual([true, true, 99 * finished]);
  expect(tables.excluded.reason).toEqual(range(100 - finished).map(() => CANCELLED));
  const again = await analyse('mmpc-fdr', [session], {
    parameters,
    threads: 1,
    onKeepable: (endEarly) => setTimeout(endEarly),
  });
  const first = (edges: typeof tables.edges) => [...edges.p].filter((_, row) => edges.target[row] === 'u01');
  expect(first(again.tables.edges)).toEqual(first(tables.edges));
});

it('names in its methods the surrogates that were finished, and not those asked for', async () => {
  const result = await analyse('surrogates', [slowUnits(4, 100, new Random(1))], {
    parameters: { count: 10_000 },
    threads: 1,
    onKeepable: (endEarly) => setTimeout(endEarly),
  });
  const finished = result.tables.surrogates.surrogate.length;
  expect(finished).toBeLessThan(1000);
  expect(methodsParagraph(result)).toMatch(new RegExp(` on ${finished} surrogates?\\..* was cancelled `));
});

it.each([1, 2])('ends a job early when Cancel is pressed, %i times', async (presses) => {
  const queue: JobQueue = new JobQueue({
    onPreview() {},
    onJobs([job]) {
      if (job?.keeping === 'offered' || (job?.keeping === 'asked' && presses === 2)) queue.endEarly(job.id);
    },
  });
  const outcome = queue.run('analyse', 'Search', {
    analysis: 'mmpc-fdr',
    sessions: [session],
    options: { parameters },
  });
  await (presses === 1
    ? expect(outcome).resolves.toMatchObject({ summary: /^Cancelled early/ })
    : expect(outcome).rejects.toThrow(Cancelled));
});

it.skipIf(process.platform === 'win32')(
  'prints what has finished after Ctrl-C, and exits with 130',
  async () => {
    writeFileSync(
      at('spikes.csv'),
      [
        'unit,time',
        ...session.units.flatMap(({ name, spikes }) => [...spikes].map((time) => `${name},${time}`)),
      ].join('\n'),
    );
    const words = [
      'run',
      'mmpc-fdr',
      at('spikes.csv'),
      '--json',
      '--level',
      '0.9',
      '--most-given',
      '4',
      '--most-sets',
      '500',
      '--allow-long',
    ];
    const child = spawn(process.execPath, [COMMAND, ...words]);
    let printed = '';
    child.stdout.on('data', (text) => (printed += text));
    child.stderr.on('data', (text) => String(text).includes('Ctrl-C') && child.kill('SIGINT'));
    const [code] = await once(child, 'close');
    expect([code, JSON.parse(printed).summary]).toEqual([130, expect.stringMatching(/^Cancelled early/)]);
  },
);
