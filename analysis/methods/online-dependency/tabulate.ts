import { mean, range, sum } from 'd3-array';
import { TableBuilder } from '../../contract/table.ts';
import type { Row } from '../../contract/table.ts';
import { secondsOf } from '../../data/times.ts';
import type { Member } from '../../independence/report.ts';
import type { Coverage } from './coverage.ts';
import { TABLES } from './declaration.ts';
import type { OnlineTables } from './declaration.ts';
import { METHODS } from './models.ts';
import type { Method } from './models.ts';
import { clearestEpoch, epochsOf } from './pairs.ts';
import type { Pair } from './pairs.ts';
import { cellTime, unitOf } from './rows.ts';
import type { Design } from './rows.ts';
import type { Track } from './track.ts';
import type { Tuned } from './tuning.ts';

interface Followed {
  columns: number[];
  tracks: Partial<Record<Method, Track>>;
}

export interface Fitted {
  group: string | null;
  members: Member[];
  design: Design;
  coverage: Coverage;
  pairs: Pair[];
  tuned: Tuned[];
  /** By target. It fills as the run goes on. */
  followed: Map<number, Followed>;
}

/** The share of the times at which the filter still leans on its prior. */
export const BURN_IN = 0.05;
/** An edge that changes is on the map in its clearest epoch, and in any other with this much evidence. */
const ACTIVE_EVIDENCE = -Math.log(0.01);
const BUCKETS = 20;

/** Midway between the last cell with rows before it and the first after. */
function changeTimeOf({ design, coverage: { filled } }: Fitted, at: number): number {
  return cellTime(design, (filled[at - 1] + 1 + filled[at]) / 2);
}

function filterCells(fitted: Fitted, pair: Pair, unit: number): Partial<Row<typeof TABLES.edges>> {
  const { columns = [], tracks } = fitted.followed.get(pair.target) ?? {};
  const [place, track, size] = [columns.indexOf(pair.column), tracks?.driftingLasso, columns.length];
  if (!track || place < 0) return {};
  const { filled } = fitted.coverage;
  const clear = mean(filled.slice(Math.ceil(BURN_IN * filled.length)), (cell) =>
    Number(track.low[cell * size + place] > 0 || track.high[cell * size + place] < 0),
  );
  const drift = unit * track.parts[size + place] * Math.sqrt(60 / fitted.design.series.bin);
  return { constant: unit * track.parts[place], drift, clear };
}

const lagOf = ({ scales, series }: Design, column: number): number =>
  secondsOf(1 + Math.floor(column / scales.length), series.bin);

function edgeRow(fitted: Fitted, pair: Pair): Partial<Row<typeof TABLES.edges>> {
  const { group, members, design } = fitted;
  const { source, target, finding, moving, score, q, significant, changeP, changeQ, changes, withRate } =
    pair;
  const unit = Number.isNaN(score) ? NaN : unitOf(design, source, target);
  return {
    source: members[source].name,
    target: members[target].name,
    directed: true,
    weight: unit * clearestEpoch(pair).weight,
    score,
    p: Math.exp(-score),
    q,
    significant,
    lag: lagOf(design, pair.column),
    group,
    ...(significant && { changes, changeP, changeQ, withRate }),
    changeTime: changes && moving ? changeTimeOf(fitted, moving.changeAt) : null,
    steady: unit * finding.whole.weight,
    lasso: unit * finding.lasso,
    ...filterCells(fitted, pair, unit),
  };
}

function* courseRows(fitted: Fitted, pair: Pair): Generator<Partial<Row<typeof TABLES.courses>>> {
  const { group, members, design, coverage } = fitted;
  const { source, target } = pair;
  const { columns = [], tracks } = fitted.followed.get(target) ?? {};
  const track = tracks?.driftingLasso;
  if (!track) return;
  const unit = unitOf(design, source, target);
  for (const [lag, finding] of pair.byLag.entries()) {
    const column = lag * members.length + source;
    const [place, clearest] = [columns.indexOf(column), clearestEpoch(pair, finding)];
    const epochs = new Map(
      epochsOf(pair, finding).flatMap((epoch) =>
        coverage.filled.slice(...epoch.window).map((cell) => [cell, epoch] as const),
      ),
    );
    if (place < 0 && epochs.size === 0) continue;
    for (let cell = 0; cell < design.grid.cells; cell++) {
      const isSilent = coverage.silent[source].has(cell) || coverage.silent[target].has(cell);
      const read = (values?: Float64Array): number =>
        values && place >= 0 && !isSilent ? unit * values[cell * columns.length + place] : NaN;
      const epoch = isSilent ? undefined : epochs.get(cell);
      yield {
        source: members[source].name,
        target: members[target].name,
        group,
        directed: true,
        lag: lagOf(design, column),
        time: cellTime(design, cell + 0.5),
        weight: place < 0 && epoch ? unit * epoch.weight : read(track.mean),
        low: read(track.low),
        high: read(track.high),
        active: pair.significant && !!epoch && (epoch === clearest || epoch.evidence >= ACTIVE_EVIDENCE),
        epoch: epoch && unit * epoch.weight,
        driftingRidge: read(tracks.driftingRidge?.mean),
        steadyLasso: read(tracks.steadyLasso?.mean),
        steadyRidge: read(tracks.steadyRidge?.mean),
      };
    }
  }
}

function* forecastRows({ group, design, followed, tuned }: Fitted): Generator<Row<typeof TABLES.forecasts>> {
  const { cells } = design.grid;
  const length = Math.ceil(cells / BUCKETS);
  for (const { method, model } of tuned.filter(({ chosen }) => chosen)) {
    const tracks = [...followed.values()].flatMap((own) => own.tracks[method] ?? []);
    for (const from of range(0, cells, length)) {
      const to = Math.min(cells, from + length);
      const total = (key: 'error' | 'squares'): number =>
        sum(tracks, (own) => sum(own[key].subarray(from, to)));
      const effective = mean(tracks, (own) => mean(own.effective.subarray(from, to)));
      yield {
        group,
        method: METHODS[method],
        time: cellTime(design, (from + to) / 2),
        error: total('error') / total('squares'),
        effective: model.particles > 1 ? (effective ?? null) : null,
      };
    }
  }
}

export function tabulate(groups: readonly Fitted[]): OnlineTables {
  const [edges, courses] = [new TableBuilder(TABLES.edges), new TableBuilder(TABLES.courses)];
  const [forecasts, penalties] = [new TableBuilder(TABLES.forecasts), new TableBuilder(TABLES.penalties)];
  for (const fitted of groups) {
    for (const pair of fitted.pairs) {
      edges.addSome(edgeRow(fitted, pair));
      if (pair.isShown) for (const row of courseRows(fitted, pair)) courses.addSome(row);
    }
    for (const row of forecastRows(fitted)) forecasts.add(row);
    for (const { method, model, error, chosen } of fitted.tuned) {
      const { constant, drift } = model;
      penalties.add({ group: fitted.group, method: METHODS[method], constant, drift, error, chosen });
    }
  }
  return {
    edges: edges.finish(),
    courses: courses.finish(),
    forecasts: forecasts.finish(),
    penalties: penalties.finish(),
  };
}
