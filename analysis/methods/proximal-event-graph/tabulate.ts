import { joinList } from '../../contract/parameters.ts';
import { TableBuilder } from '../../contract/table.ts';
import { secondsOf } from '../../data/times.ts';
import { countInputs, judgeLinks, linkRow } from '../../independence/report.ts';
import type { Member } from '../../independence/report.ts';
import { benjaminiHochberg } from '../../numerics/multiple-testing.ts';
import { gammaInterval } from '../../switching/ratio.ts';
import { hasP, reachOf, TABLES } from './declaration.ts';
import type { EventGraphTables, Parameters } from './declaration.ts';
import type { Parents, Problem } from './search.ts';
import { comparisonsIn, isMixed, MEASURES, sumOut } from './states.ts';
import { ladder } from './windows.ts';

export interface Searched extends Pick<Problem, 'tick' | 'labels'> {
  group: string | null;
  members: Member[];
  /** By label. */
  names: string[];
  targets: (Parents & { target: number })[];
}

const MOST_IN_TABLE = 4;

/** A tick that was estimated from the spikes has no more. */
const TICK_DIGITS = 9;

export function tabulate(searched: readonly Searched[], parameters: Parameters): EventGraphTables {
  const builders = [new TableBuilder(TABLES.edges), new TableBuilder(TABLES.edges)];
  const [profiles, units, states] = [
    new TableBuilder(TABLES.profiles),
    new TableBuilder(TABLES.units),
    new TableBuilder(TABLES.states),
  ];
  const filled = [0, 0];
  /** For each target and label: which of the two tables holds the link, and in which row. */
  const places = searched.map(({ group, members, names, tick, labels, targets }) =>
    targets.map(({ target, links, candidates, byBic, tests }) => {
      units.addSome({ unit: names[target], group, tests });
      return links.map((link, label) => {
        const [ends, { window, dispersion, gains }] = [
          { source: names[label], target: names[target], group },
          candidates[label],
        ];
        const kind = Number(label === target || label >= members.length);
        builders[kind].addSome({
          ...ends,
          ...linkRow(link, (other) => names[other], hasP(parameters)),
          directed: true,
          lag: secondsOf(window, tick, TICK_DIGITS),
          dispersion,
          bic: byBic.includes(label),
        });
        for (const [rung, ticks] of gains && kind === 0
          ? ladder(labels[label].shortest, labels[label].longest).entries()
          : [])
          profiles.add({ ...ends, window: secondsOf(ticks, tick, TICK_DIGITS), gain: gains?.[rung] ?? null });
        return { kind, row: filled[kind]++ };
      });
    }),
  );
  const judged = builders.map((builder) => {
    const table = builder.finish();
    // Links from a unit's own past are nearly all real, and would loosen the threshold for those from events.
    const isOwn = table.source.map((source, row) => source === table.target[row]);
    const links = judgeLinks(table, parameters, (bounds) => {
      const [others, own] = [false, true].map((kind) =>
        benjaminiHochberg(Float64Array.from(bounds, (p, row) => (isOwn[row] === kind ? p : NaN))),
      );
      return others.map((q, row) => (isOwn[row] ? own[row] : q));
    });
    const effect = links.significant.map((isReported, row) =>
      isReported ? (links.weight[row] < 0 ? 'inhibits' : 'excites') : null,
    );
    return { ...links, effect: effect as (string | null)[] };
  });

  for (const [index, { group, names, tick, targets }] of searched.entries()) {
    for (const [order, { target, tabulated, table }] of targets.entries()) {
      const own = tabulated.map((label) => places[index][order][label]);
      const bits = [...own.keys()].filter((bit) => judged[own[bit].kind].significant[own[bit].row]);
      for (const [place, bit] of bits.entries())
        if (isMixed(comparisonsIn(sumOut(table, bits), place)))
          judged[own[bit].kind].effect[own[bit].row] = 'mixed';
      const shown = bits.slice(0, MOST_IN_TABLE);
      const cells = sumOut(table, shown);
      for (let state = 0; state < 2 ** shown.length; state++) {
        const [spikes, predicted, ticks] = cells.subarray(MEASURES * state);
        if (ticks === 0) continue;
        const seconds = ticks * tick;
        const recent =
          joinList(shown.filter((_, place) => state & (1 << place)).map((bit) => names[tabulated[bit]])) ||
          null;
        states.add({
          unit: names[target],
          group,
          recent,
          spikes,
          seconds,
          rate: spikes / seconds,
          ...gammaInterval(spikes, spikes + 1, seconds),
          baseline: predicted / seconds,
        });
      }
    }
  }
  const [edges, others] = judged;
  return {
    edges,
    others,
    states: states.finish(),
    profiles: profiles.finish(),
    units: countInputs(units.finish(), judged, reachOf(parameters)),
  };
}
