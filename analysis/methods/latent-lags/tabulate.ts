import { min, range, sum } from 'd3-array';
import { TableBuilder } from '../../contract/table.ts';
import { secondsOf } from '../../data/times.ts';
import type { Member } from '../../independence/report.ts';
import { companionRadius } from '../../numerics/companion.ts';
import { beyondChance } from '../../selection/chance.ts';
import { selectionOf } from '../../selection/stability.ts';
import { implied, orderValues } from './covariances.ts';
import type { Covariances } from './covariances.ts';
import { TABLES } from './declaration.ts';
import type { LatentTables, Parameters } from './declaration.ts';
import type { Solution } from './regression.ts';
import { predictorOf } from './tuning.ts';
import type { Tuned } from './tuning.ts';

export interface Fitted {
  group: string | null;
  members: Member[];
  whole: Covariances;
  tried: Tuned[];
  tuned: Tuned;
  /** Ours, then those of any baselines; their forecasts likewise. */
  solutions: (Solution & { sparse?: Float64Array })[];
  forecasts: number[][];
  refits: Float64Array[];
}

/** Each series' own lag θ + 1 has the coefficient q_θ B, but for d at the first, if A has no diagonal. */
function delayShares(
  { whole: { series }, tuned, solutions: [{ recursion }] }: Fitted,
  form: Parameters['form'],
): number[] {
  const width = recursion.length / series;
  const totals = range(tuned.delay + 1).map((delay) => {
    const carried = delay === 0 && form === 'regression' ? tuned.carry : 0;
    return Math.max(
      0,
      sum(range(series), (at) => recursion[at * width + delay * series + at] - carried),
    );
  });
  return totals.map((total) => total / sum(totals));
}

export function tabulate(
  fitted: readonly Fitted[],
  parameters: Parameters,
  chances: readonly number[] = [],
): LatentTables {
  const seconds = (bins: number): number => secondsOf(bins, Number(parameters.bin));
  const [edges, delays, fits] = [
    new TableBuilder(TABLES.edges),
    new TableBuilder(TABLES.delays),
    new TableBuilder(TABLES.fits),
  ];
  const [tuning, forecasts] = [new TableBuilder(TABLES.tuning), new TableBuilder(TABLES.forecasts)];
  const [covariances, orders] = [new TableBuilder(TABLES.covariances), new TableBuilder(TABLES.orders)];
  for (const [place, one] of fitted.entries()) {
    const { group, members, whole, tried, tuned, solutions, refits } = one;
    const [{ recursion }, granger, lowRank] = solutions;
    const { series, lagged } = whole;
    const lags = range(2 * tuned.delay + 3);
    const modelled = lags.map((lag) => (lag > tuned.delay ? implied(whole, recursion, lag) : null));
    for (const [target, source] of range(series).flatMap((row) =>
      range(series).map((column) => [row, column]),
    )) {
      if (source === target) continue;
      const [ends, cell] = [
        { source: members[source].name, target: members[target].name, group },
        target * series + source,
      ];
      const rowOf = (values: Float64Array): Float64Array =>
        values.subarray((target * values.length) / series, ((target + 1) * values.length) / series);
      edges.addSome({
        ...ends,
        ...beyondChance(
          selectionOf(
            rowOf(recursion)[source],
            refits.map((again) => rowOf(again)[source]),
            parameters,
            parameters.threshold,
          ),
          chances[place] ?? NaN,
        ),
        directed: true,
        granger:
          granger && sum(rowOf(granger.recursion), (value, at) => (at % series === source ? value : 0)),
        lowRank: lowRank?.sparse?.[cell],
      });
      for (const lag of lags)
        covariances.add({
          ...ends,
          lag: seconds(lag),
          observed: lagged[lag][cell],
          implied: modelled[lag]?.[cell] ?? null,
        });
    }
    for (const [delay, share] of delayShares(one, parameters.form).entries())
      delays.add({ group, delay: seconds(delay), share, identified: delay > 1 });
    fits.add({
      group,
      samples: whole.rows,
      delay: tuned.delay,
      carry: tuned.carry,
      radius: companionRadius(predictorOf(recursion, whole, tuned), series),
    });
    for (const delay of [...new Set(tried.map((model) => model.delay))].sort((a, b) => a - b)) {
      const lowest = (kind: string): number | null =>
        min(tried, (model) => (model.kind === kind && model.delay === delay ? model.error : undefined)) ??
        null;
      tuning.add({ group, delay, error: lowest(tuned.kind), granger: lowest('granger') });
    }
    for (const ahead of range(Math.max(...one.forecasts.map(({ length }) => length))))
      forecasts.addSome({
        group,
        horizon: seconds(ahead + 1),
        error: one.forecasts[0][ahead],
        granger: one.forecasts[1]?.[ahead],
        lowRank: one.forecasts[2]?.[ahead],
      });
    for (const order of range(
      1,
      Math.min(Math.max(...tried.map(({ delay }) => delay)) + 2, Math.floor(lagged.length / 2)),
    ))
      for (const [rank, value] of orderValues(whole, order).entries())
        orders.add({ group, order, rank: rank + 1, value });
  }
  return {
    edges: edges.finish(),
    delays: delays.finish(),
    fits: fits.finish(),
    tuning: tuning.finish(),
    forecasts: forecasts.finish(),
    covariances: covariances.finish(),
    orders: orders.finish(),
  };
}
