/** `npm run bench [NAME]`: times each case beside its peer and writes docs/performance.md. */
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { useCompileCache } from '../../engine/jobs/compile-cache.ts';
import { markdownTable, writePage } from '../validation/page.ts';
import type { Benchmark, Outcome, OwnBenchmark, Report, Target } from './benchmark.ts';
import { BRIEF, cellsOf, hasPeers, measure, peerScript, PYTHON } from './processes.ts';
import { storeSession } from './stored-session.ts';

const THREADS = 2;

const introduction = `# Performance

Time and peak memory on ${THREADS} threads, beside a peer in the same run. \`npm run bench [NAME]\` writes this page. Each case runs in a
process of its own. Its time covers the whole analysis and the starting of its threads (with Node's compile cache on, as on the command line), but not reading the spikes; a run under ${BRIEF} s is the
fastest of three, for the peer too. Peers need NumPy, SciPy, scikit-learn and numba in \`python3\`, or in the interpreter that
\`SPIKEWEAVE_PYTHON\` names. To add a benchmark, add one file to \`test/bench/benchmarks/\`.`;

async function timeCases({ cases, targets }: Benchmark, name: string): Promise<Report> {
  const outcomes: Outcome[] = [];
  const checks: Target[] = [];
  for (const [index, { what, simulate, write, peer, repeatOnOneThread }] of cases.entries()) {
    const folder = mkdtempSync(join(tmpdir(), 'spikeweave-bench-'));
    try {
      if (simulate) storeSession(simulate(), folder);
      write?.(folder);
      const on = (threads: number) =>
        measure(
          process.execPath,
          join(import.meta.dirname, 'time-case.ts'),
          name,
          `${index}`,
          folder,
          `${threads}`,
        );
      const ours = on(THREADS);
      const [script, ...flags] = (typeof peer === 'function' ? peer(ours) : peer) ?? [];
      const theirs = script && hasPeers ? measure(PYTHON, '-B', peerScript(script), folder, ...flags) : null;
      outcomes.push({ ours, peer: theirs });
      console.log(`${name}: ${what}: ${[...cellsOf(ours), ...cellsOf(theirs)].filter(Boolean).join(', ')}`);
      if (!repeatOnOneThread) continue;
      const met = on(1).digest === ours.digest;
      checks.push({
        what: `Bytes of the result on one thread and on ${THREADS}`,
        ours: met ? 'the same' : 'different',
        accepted: 'the same',
        met,
      });
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
  return {
    header: ['Case', 'Time', 'Processor', 'Memory', 'Peer’s time', 'Processor', 'Memory'],
    rows: outcomes.map(({ ours, peer }, index) => [cases[index].what, ...cellsOf(ours), ...cellsOf(peer)]),
    targets: [...(await targets(outcomes)), ...checks],
  };
}

// As on the command line.
useCompileCache();

await writePage<Benchmark | OwnBenchmark>({
  file: 'performance.md',
  introduction,
  folder: join(import.meta.dirname, 'benchmarks'),
  async section(benchmark, name) {
    const load = loadavg()[0];
    const { header, rows, targets } = await ('report' in benchmark
      ? benchmark.report()
      : timeCases(benchmark, name));
    const machine =
      `Measured on ${availableParallelism()} cores of ${cpus()[0].model.trim()} with ${Math.round(totalmem() / 2 ** 30)} GB, ` +
      `Node ${process.versions.node}, and a load average of ${load.toFixed(1)} beforehand.`;
    const verdicts = markdownTable(
      ['Target', 'Ours', 'Accepted', 'Outcome'],
      targets.map(({ what, ours, accepted, met, reason }) => [
        what,
        ours,
        accepted,
        met ? 'met' : met === null ? 'no peer' : `**missed**${reason ? `. ${reason}` : ''}`,
      ]),
    );
    return [benchmark.method, machine, markdownTable(header, rows), verdicts].join('\n\n');
  },
});
