import { least } from 'd3-array';
import { TableBuilder } from '../../contract/table.ts';
import { secondsOf } from '../../data/times.ts';
import type { Member } from '../../independence/report.ts';
import { TABLES } from './declaration.ts';
import type { DynamicTables } from './declaration.ts';
import type { Found } from './search.ts';
import { leadingLink, typicalWeight } from './select.ts';

export interface GroupFit extends Found {
  group: string | null;
  members: Member[];
  trials: number;
  /** Of the first bin, from the trials' zero. */
  start: number;
}

export function tabulate(groups: readonly GroupFit[], bin: number): DynamicTables {
  const [edges, courses] = [new TableBuilder(TABLES.edges), new TableBuilder(TABLES.courses)];
  const [fits, tuning] = [new TableBuilder(TABLES.fits), new TableBuilder(TABLES.tuning)];
  const descent = new TableBuilder(TABLES.descent);
  for (const { group, members, start, plan, chance, ...found } of groups) {
    const timeOf = (bins: number): number => Number((start + bins * bin).toFixed(9));
    const pairs = Map.groupBy(found.links, ({ source, target }) => source * members.length + target);
    for (const [, links] of [...pairs].sort(([a], [b]) => a - b)) {
      const leading = leadingLink(links);
      const { source, target, lag, selected, directed, score, stability, orientation } = leading;
      const change = least(
        links.flatMap((link) => (link.selected && link.change) || []),
        ({ q }) => q,
      );
      edges.addSome({
        source: members[source].name,
        target: members[target].name,
        group,
        directed: directed || !selected,
        weight: typicalWeight(leading),
        score,
        significant: selected,
        lag: secondsOf(lag, bin),
        stability,
        orientation,
        changes: change?.isShown,
        changeQ: change?.q,
        changeTime: change?.isShown ? timeOf(change.bin) : null,
      });
    }
    for (const { source, target, lag, directed, course, relaxed = course, margins, active } of found.shown)
      for (const [step, weight] of relaxed.entries())
        courses.add({
          source: members[source].name,
          target: members[target].name,
          group,
          directed,
          lag: secondsOf(lag, bin),
          time: timeOf(plan.lags + step + plan.window / 2),
          weight,
          low: weight - Number(margins?.[step]),
          high: weight + Number(margins?.[step]),
          active: active[step] ?? false,
          fitted: course[step],
        });
    fits.addSome({
      group,
      trials: found.trials,
      stride: plan.stride,
      pooled: plan.window,
      sparsity: plan.sparsity,
      peakThreshold: chance?.peak,
      meanThreshold: chance?.mean,
      cycles: found.cycles,
    });
    for (const { plan: own, error } of found.tried)
      tuning.add({
        group,
        stride: own.stride === Infinity ? null : own.stride,
        pooled: own.window,
        sparsity: own.sparsity,
        error,
        chosen: own === plan,
      });
    let pass = 0;
    for (const { mu, score, cycles, passes } of found.fit.trace)
      descent.add({ group, pass: (pass += passes), mu, score, cycles });
  }
  return {
    edges: edges.finish(),
    courses: courses.finish(),
    fits: fits.finish(),
    tuning: tuning.finish(),
    descent: descent.finish(),
  };
}
