/** Times one case in a process of its own, so that its peak memory is its own: BENCHMARK CASE FOLDER THREADS. */
import { createHash } from 'node:crypto';
import { serialize } from 'node:v8';
import { runAnalysis } from '../../analysis/contract/run.ts';
import { selectData } from '../../analysis/data/select.ts';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { ThreadPool } from '../../engine/jobs/thread-pool.ts';
import type { Benchmark, Measurement } from './benchmark.ts';
import { peakMegabytes } from './peak-memory.ts';
import { loadSession } from './stored-session.ts';

async function importSessions() {
  const read = await (await import('../../db/import/index.ts')).readRecording(recording ?? folder);
  await (await import('../../db/signals/stores.ts')).openSignals(read);
  return read;
}

const [name, index, folder, threads] = process.argv.slice(2);
const { cases }: Benchmark = await import(`./benchmarks/${name}.ts`);
const { analysis: id, parameters, figure, write, recording } = cases[Number(index)];
const analysis = findAnalysis(id);
const sessions = write || recording ? await importSessions() : [loadSession(folder)];

const [started, used] = [performance.now(), process.cpuUsage()];
const pool = new ThreadPool(Number(threads));
const result = await runAnalysis(analysis, selectData(sessions), {
  parameters,
  runTasks: pool.runner(),
});
const seconds = (performance.now() - started) / 1000;
const { user, system } = process.cpuUsage(used);
const megabytes = peakMegabytes();
await pool.close();

const hash = createHash('sha256');
for (const column of Object.values(result.tables).flatMap((table) => Object.values(table))) {
  hash.update(column instanceof Float64Array ? serialize(column) : JSON.stringify(column));
}
const measurement: Measurement = {
  seconds,
  processorSeconds: (user + system) / 1e6,
  megabytes,
  figure: figure?.(result) ?? null,
  digest: hash.digest('hex'),
};
console.log(JSON.stringify(measurement));
