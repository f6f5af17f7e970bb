import { range, sum } from 'd3-array';
import { joinList } from '../../contract/parameters.ts';
import { TableBuilder } from '../../contract/table.ts';
import { countInputs, judgeLinks, linkRow } from '../../independence/report.ts';
import type { Member } from '../../independence/report.ts';
import { gammaInterval } from '../../switching/ratio.ts';
import { stateNames } from './conversion.ts';
import { TABLES } from './declaration.ts';
import type { CtbnTables, Parameters } from './declaration.ts';
import type { Parents } from './search.ts';

export interface Searched {
  group: string | null;
  members: Member[];
  tick: number;
  /** By member. */
  cuts: number[][];
  tied: number[];
  targets: (Parents & { target: number })[];
}

function edgesOf(searched: readonly Searched[], parameters: Parameters): CtbnTables['edges'] {
  const rows = new TableBuilder(TABLES.edges);
  for (const { group, members, targets } of searched) {
    const nameOf = (unit: number): string => members[unit].name;
    for (const { target, links, byTests, byScore } of targets) {
      for (const link of links) {
        rows.addSome({
          ...linkRow(link, nameOf, parameters.method === 'ratio'),
          source: nameOf(link.source),
          target: nameOf(target),
          directed: true,
          group,
          byTests: byTests.includes(link.source),
          byScore: byScore.includes(link.source),
        });
      }
    }
  }
  return judgeLinks(rows.finish(), parameters);
}

export function tabulate(searched: readonly Searched[], parameters: Parameters): CtbnTables {
  const edges = edgesOf(searched, parameters);
  const [levels, names] = [parameters.states, stateNames(parameters.states)];
  const [switching, states, units] = [
    new TableBuilder(TABLES.switching),
    new TableBuilder(TABLES.states),
    new TableBuilder(TABLES.units),
  ];
  let firstRow = 0;
  for (const { group, members, tick, cuts, tied, targets } of searched) {
    for (const { target, links, tabulated, cells, tests } of targets) {
      const unit = members[target].name;
      units.addSome({ unit, group, tests, tied: tied[target] });
      const [alone] = cells;
      for (const [state, { counts, time }] of alone.entries()) {
        const cut = cuts[target][state - 1] / parameters.memory;
        states.add({
          unit,
          group,
          state,
          cut,
          share: time / sum(alone, (cell) => cell.time),
          exits: sum(counts),
          stay: (time * tick) / sum(counts),
        });
      }
      // Whatever is reported is clearer than whatever is not, so the reported parents come first.
      const parents = tabulated.filter(
        (parent) => edges.significant[firstRow + links.findIndex(({ source }) => source === parent)],
      );
      firstRow += links.length;
      const share = levels ** -parents.length;
      for (const [at, { counts, time }] of cells[parents.length].entries()) {
        const [from, seconds] = [at % levels, time * tick];
        const named = parents.map(
          (parent, place) =>
            `${members[parent].name} ${names[Math.floor(at / levels ** (place + 1)) % levels]}`,
        );
        // Eq. 9, with a prior worth one exit and one mean stay over all the parents' states.
        const priorTime = (share * alone[from].time * tick) / Math.max(1, sum(alone[from].counts));
        for (const to of range(levels).filter((state) => state !== from && seconds > 0)) {
          const shape = counts[to] + share / (levels - 1);
          const interval = gammaInterval(shape, shape, seconds + priorTime);
          switching.add({
            unit,
            group,
            parents: joinList(named) || null,
            from,
            to,
            switches: counts[to],
            seconds,
            rate: counts[to] / seconds,
            ...interval,
          });
        }
      }
    }
  }
  return {
    edges,
    switching: switching.finish(),
    states: states.finish(),
    units: countInputs(units.finish(), [edges], parameters.mostGiven),
  };
}
