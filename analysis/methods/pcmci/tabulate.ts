import { greatest, range } from 'd3-array';
import { TableBuilder } from '../../contract/table.ts';
import { secondsOf } from '../../data/times.ts';
import { countInputs } from '../../independence/report.ts';
import type { Member } from '../../independence/report.ts';
import { pOf } from '../../independence/test.ts';
import { benjaminiHochberg } from '../../numerics/multiple-testing.ts';
import { TABLES } from './declaration.ts';
import type { Parameters, PcmciTables } from './declaration.ts';
import type { Conditions, Findings } from './tasks.ts';

/** The lists by target have holes where a run was cancelled, or a step does not apply. */
export interface Searched {
  group: string | null;
  members: Member[];
  rows: number;
  conditions: Conditions[];
  findings: Findings[];
  full: Findings[];
  pairwise: Findings[];
}

/** Simes's (1986) p-value for "no lag has a link" is the least of the lags' adjusted ones. */
function edgesOf(searched: readonly Searched[], parameters: Parameters): PcmciTables['edges'] {
  const edges = new TableBuilder(TABLES.edges);
  for (const { group, members, findings } of searched) {
    findings.forEach(({ values, evidence }, target) => {
      for (const source of range(members.length).filter((other) => other !== target)) {
        const lagged = range(1, parameters.lags + 1).map((lag) => lag * members.length + source);
        const [best] = lagged.toSorted(
          (a, b) => evidence[b] - evidence[a] || Math.abs(values[b]) - Math.abs(values[a]),
        );
        edges.addSome({
          source: members[source].name,
          target: members[target].name,
          directed: true,
          group,
          weight: values[best],
          score: evidence[best],
          p: benjaminiHochberg(lagged.map((variable) => pOf(evidence[variable]))).sort()[0],
          lag: secondsOf(Math.floor(best / members.length), Number(parameters.bin)),
        });
      }
    });
  }
  const table = edges.finish();
  const q = benjaminiHochberg(table.p);
  return {
    ...table,
    q,
    significant: Array.from(parameters.correct ? q : table.p, (value) => value <= parameters.fdr),
  };
}

function linksOf(searched: readonly Searched[], parameters: Parameters): PcmciTables['links'] {
  const links = new TableBuilder(TABLES.links);
  for (const { group, members, findings, full, pairwise } of searched) {
    const count = members.length;
    findings.forEach((own, target) => {
      for (let variable = 0; variable < own.values.length; variable++) {
        const source = variable % count;
        let [value, evidence] = [own.values[variable], own.evidence[variable]];
        if (variable < count) {
          // The two ends of a same-bin link give a test each, of which the weaker stands.
          const other = findings.at(source);
          if (Number.isNaN(evidence) || (other && source > target)) continue;
          if (other && other.evidence[target] < evidence)
            [value, evidence] = [other.values[target], other.evidence[target]];
        }
        links.addSome({
          source: members[source].name,
          target: members[target].name,
          group,
          lag: secondsOf(Math.floor(variable / count), Number(parameters.bin)),
          value,
          p: pOf(evidence),
          pairwise: pairwise[target]?.values[variable],
          pairwiseP: pOf(pairwise[target]?.evidence[variable]),
          full: full[target]?.values[variable],
          fullP: pOf(full[target]?.evidence[variable]),
        });
      }
    });
  }
  const table = links.finish();
  const kindOf = (row: number): number =>
    table.lag[row] === 0 ? 0 : table.source[row] === table.target[row] ? 1 : 2;
  const adjusted = range(3).map((kind) =>
    benjaminiHochberg(table.p.map((p, row) => (kindOf(row) === kind ? p : NaN))),
  );
  const q = table.p.map((_, row) => adjusted[kindOf(row)][row]);
  return {
    ...table,
    q,
    significant: Array.from(parameters.correct ? q : table.p, (value) => value <= parameters.fdr),
  };
}

export function tabulate(searched: readonly Searched[], parameters: Parameters): PcmciTables {
  const { lags, mostGiven } = parameters;
  const [edges, links] = [edgesOf(searched, parameters), linksOf(searched, parameters)];
  const reported = new Set(
    links.significant.flatMap((isReported, row) =>
      isReported
        ? JSON.stringify([links.source[row], links.target[row], links.group[row], links.lag[row]])
        : [],
    ),
  );
  const [parents, units] = [new TableBuilder(TABLES.parents), new TableBuilder(TABLES.units)];
  const capped: boolean[] = [];
  for (const { group, members, rows, conditions, findings } of searched) {
    for (const [target, { name: unit }] of members.entries()) {
      const [own, found] = [conditions.at(target), findings.at(target)];
      if (!own && !found) continue;
      const named = (own?.parents ?? []).map(({ source, least }) => ({
        parent: members[source % members.length].name,
        lag: secondsOf(Math.floor(source / members.length), Number(parameters.bin)),
        least,
      }));
      for (const parent of named.slice(0, mostGiven)) parents.add({ unit, group, ...parent });
      capped.push(
        named
          .slice(mostGiven)
          .some(({ parent, lag }) => reported.has(JSON.stringify([parent, unit, group, lag]))),
      );
      const memory = greatest(
        range(1, lags + 1).map((lag) => found?.values[lag * members.length + target] ?? NaN),
        (value) => Math.abs(value),
      );
      units.addSome({ unit, group, samples: rows, level: own?.level, tests: own?.tests, memory });
    }
  }
  return {
    edges,
    links,
    parents: parents.finish(),
    units: { ...countInputs(units.finish(), [edges], mostGiven), capped },
  };
}
