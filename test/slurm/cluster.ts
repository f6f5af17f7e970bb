/** A Slurm cluster of this machine alone, on loopback, with all of its files in one folder. It needs root. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  server.close();
  return port;
}

export async function startCluster(folder: string) {
  const at = (name: string) => join(folder, name);
  const host = hostname().split('.')[0];
  for (const name of ['state', 'spool']) mkdirSync(at(name), { recursive: true });
  writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 });
  const settings = {
    ClusterName: 'test',
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: await freePort(),
    SlurmdPort: await freePort(),
    CommunicationParameters: 'NoCtldInAddrAny,NoInAddrAny',
    SlurmUser: 'root',
    AuthInfo: `socket=${at('munge.socket')}`,
    StateSaveLocation: at('state'),
    SlurmdSpoolDir: at('spool'),
    SlurmctldPidFile: at('slurmctld.pid'),
    SlurmdPidFile: at('slurmd.pid'),
    SlurmctldLogFile: at('slurmctld.log'),
    SlurmdLogFile: at('slurmd.log'),
    ProctrackType: 'proctrack/linuxproc',
    TaskPlugin: 'task/none',
    MpiDefault: 'none',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU',
    SlurmdParameters: 'config_overrides',
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=2`,
    PartitionName: 'main Nodes=ALL Default=YES State=UP',
  };
  writeFileSync(
    at('slurm.conf'),
    Object.entries(settings)
      .map(([key, value]) => `${key}=${value}\n`)
      .join(''),
  );
  const env = { ...process.env, SLURM_CONF: at('slurm.conf') };
  const files = ['socket', 'key-file', 'pid-file', 'seed-file'].map(
    (flag) => `--${flag}=${at(`munge.${flag.split('-')[0]}`)}`,
  );
  const daemons = [spawn('munged', ['--foreground', '--force', ...files], { stdio: 'ignore' })];
  await setTimeout(1000);
  for (const name of ['slurmctld', 'slurmd']) daemons.push(spawn(name, ['-D'], { env, stdio: 'ignore' }));
  const stop = () => Promise.all(daemons.map((daemon) => daemon.kill() && once(daemon, 'exit')));
  for (
    let tries = 0;
    !spawnSync('sinfo', ['-h', '-o', '%t'], { env, encoding: 'utf8' }).stdout?.startsWith('idle');
    tries++
  ) {
    if (tries === 30) {
      await stop();
      throw new Error(`Slurm did not start. Its logs are in ${folder}.`);
    }
    await setTimeout(1000);
  }
  return {
    stop,
    /** Waits for the whole array, and gives its exit code. */
    submit: (script: string) =>
      spawnSync('sbatch', ['--wait', script], { env, cwd: folder, timeout: 600_000 }).status,
    version: execFileSync('sbatch', ['--version'], { env, encoding: 'utf8' }).trim(),
  };
}
