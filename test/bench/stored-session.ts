/** A simulated session in two plain files, so that every timed process, ours or a peer's, reads the same spikes. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Session } from '../../analysis/data/session.ts';
import { simulatedSession, trialsAround } from '../../analysis/simulate/recording.ts';

interface Layout {
  seconds: number;
  counts: number[];
  trialStarts: number[];
  trialLength: number;
}

export function storeSession({ units, observed, trialTables: [trials] }: Session, folder: string): void {
  const layout: Layout = {
    seconds: observed.stops[0],
    counts: units.map(({ spikes }) => spikes.length),
    trialStarts: [...(trials?.starts ?? [])],
    trialLength: trials ? trials.stops[0] - trials.starts[0] : 0,
  };
  writeFileSync(join(folder, 'layout.json'), JSON.stringify(layout));
  writeFileSync(
    join(folder, 'spikes.f64'),
    Buffer.concat(units.map(({ spikes }) => new Uint8Array(spikes.buffer))),
  );
}

export function loadSession(folder: string): Session {
  const { seconds, counts, trialStarts, trialLength }: Layout = JSON.parse(
    readFileSync(join(folder, 'layout.json'), 'utf8'),
  );
  const spikes = new Float64Array(new Uint8Array(readFileSync(join(folder, 'spikes.f64'))).buffer);
  let at = 0;
  const trains = counts.map((count) => spikes.subarray(at, (at += count)));
  return simulatedSession(trains, seconds, {
    trials: trialStarts.length > 0 ? trialsAround(trialStarts, [0, trialLength]) : undefined,
  });
}
