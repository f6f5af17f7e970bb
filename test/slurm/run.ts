/** `npm run test:slurm`: a batch as a job array on a real Slurm, beside the same batch run in place. */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startCluster } from './cluster.ts';

const folder = mkdtempSync(join(tmpdir(), 'spikeweave-slurm-'));
const lab = join(folder, "the lab's 100% $data");
mkdirSync(lab);

function spikeweave(expected: number, ...words: string[]) {
  const command = join(import.meta.dirname, '../../bin/spikeweave.js');
  const { status, stdout, stderr } = spawnSync(process.execPath, [command, ...words], {
    cwd: lab,
    encoding: 'utf8',
  });
  assert.equal(status, expected, stderr);
  return stdout;
}

const days = ['day 1', '日 2', 'day `3`'];
for (const [seed, day] of days.entries())
  spikeweave(0, 'simulate', 'hawkes', '--out', day, '--seed', String(seed));
writeFileSync(join(lab, 'bad.csv'), 'unit,time\n');
writeFileSync(
  join(lab, 'recipe.json'),
  JSON.stringify({ recipe: 1, analyses: [{ name: 'network', analysis: 'hawkes' }] }),
);
const batch = ['batch', 'recipe.json', ...days, 'bad.csv'];

const cluster = await startCluster(folder);
try {
  spikeweave(0, ...batch, '--out', 'on the cluster', '--slurm', '--threads', '1');
  assert.equal(cluster.submit(join(lab, 'on the cluster', 'slurm.sh')), 1, 'The task of the bad file fails.');
} finally {
  await cluster.stop();
}
assert.match(
  spikeweave(1, ...batch, '--out', 'on the cluster', '--no-run', '--into', 'lab.spikeweave'),
  /3 of 4 recordings done; 1 had a failure/,
);
spikeweave(1, ...batch, '--out', 'here');
assert.deepEqual(
  ...(['on the cluster', 'here'].map((out) => readFileSync(join(lab, out, 'network.csv'), 'utf8')) as [
    string,
    string,
  ]),
);
assert.equal(JSON.parse(spikeweave(0, 'info', 'lab.spikeweave', '--json')).results.length, 3);
rmSync(folder, { recursive: true });
console.log(
  `The job array on ${cluster.version} gave the same table as the batch in place, and merged into a project.`,
);
