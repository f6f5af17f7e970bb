/** A result beside the data that it was fitted to, from which its charts are made as they are asked for. */
import type { Chart, NetworkLayout, NetworkNode } from '../../analysis/charts/chart.ts';
import { possibleLayouts } from '../../analysis/charts/network.ts';
import type { Analysis, Focus, Result } from '../../analysis/contract/analysis.ts';
import { withoutRejected } from '../../analysis/contract/review.ts';
import { selectData } from '../../analysis/data/select.ts';
import type { Selection } from '../../analysis/data/select.ts';
import type { Session } from '../../analysis/data/session.ts';
import type { Slice } from '../../analysis/data/slice.ts';
import { unknownName, UsageError } from '../../analysis/errors.ts';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { listed } from '../../analysis/wording.ts';

/** What the user has picked; whatever is left out is chosen for them. */
export interface Picks extends Partial<Focus> {
  layout?: NetworkLayout;
}

export interface NamedChart {
  /** The chart's id, then the group and unit that it shows. */
  parts: string[];
  chart: Chart;
}

export class ResultView {
  readonly analysis: Analysis;
  readonly result: Result;
  readonly groups: (string | null)[];
  readonly units: string[];
  private readonly slices: Slice[];
  readonly nodes: NetworkNode[];
  /** Without the edges that were rejected by eye. */
  readonly drawn: Result['tables'];

  constructor(result: Result, sessions: readonly Session[], selection: Selection) {
    this.analysis = findAnalysis(result.analysis);
    this.result = result;
    this.drawn = withoutRejected(result.tables);
    this.slices = selectData(sessions, selection).slices;
    this.nodes =
      this.analysis.match?.(this.slices, result.parameters).nodes ??
      this.slices.flatMap((slice) => this.membersOf(slice));
    this.units = [...new Set(this.nodes.map((node) => node.name))];
    const grouped = Object.values(result.tables).find((table) => table.group?.length > 0);
    this.groups = grouped ? [...new Set(grouped.group as (string | null)[])] : [this.slices[0].group];
  }

  private membersOf(slice: Slice): NetworkNode[] {
    return this.analysis.members?.(slice, this.result.parameters) ?? slice.units;
  }

  /** The nearest focus that this result can show. The window's picks are shared by all results, so some won't apply. */
  focus({ group = null, unit, pair, time }: Picks): Focus {
    return {
      group: this.groups.includes(group) ? group : this.groups[0],
      unit: unit !== undefined && this.units.includes(unit) ? unit : this.units[0],
      pair: pair?.every((name) => this.units.includes(name)) ? pair : null,
      time,
    };
  }

  /** For picks that were typed: a name that the result lacks is then a mistake. */
  check({ group, unit, pair, layout }: Picks): void {
    const groups = this.groups.filter((name) => name !== null);
    if (group && !groups.includes(group)) throw unknownName('group', group, groups, 'group');
    const absent = [unit, ...(pair ?? [])].find((name) => name !== undefined && !this.units.includes(name));
    if (absent !== undefined)
      throw unknownName('unit', absent, this.units, absent === unit ? 'unit' : 'pair');
    const layouts = possibleLayouts(this.analysis.match ? this.nodes : this.membersOf(this.slices[0]));
    if (layout && !layouts.includes(layout)) {
      throw new UsageError(
        `These units can't be laid out by ${layout}. Choose from ${listed(layouts)}.`,
        'layout',
      );
    }
  }

  charts(picks: Picks = {}): Chart[] {
    const [tables, { parameters }] = [this.drawn, this.result];
    const { layout } = picks;
    return this.analysis
      .charts({ tables, parameters, slices: this.slices, focus: this.focus(picks) })
      .map((chart) =>
        'layout' in chart && layout && possibleLayouts(chart.nodes).includes(layout)
          ? { ...chart, layout }
          : chart,
      );
  }

  /** Each chart once for each group and unit that it depends on. A pair's chart shows the picked or the strongest pair. */
  *everyChart(picks: Picks = {}): Generator<NamedChart> {
    const seen = new Set<string>();
    for (const group of picks.group ? [picks.group] : this.groups) {
      for (const unit of picks.unit
        ? [picks.unit]
        : this.units.slice(0, this.analysis.match ? 1 : undefined)) {
        for (const chart of this.charts({ ...picks, group, unit })) {
          const byGroup = group !== null && !['result', 'unit'].includes(chart.scope);
          const parts = [
            chart.id,
            ...(byGroup ? [group] : []),
            ...(chart.scope.startsWith('unit') ? [unit] : []),
          ];
          if (seen.size < seen.add(JSON.stringify(parts)).size) yield { parts, chart };
        }
      }
    }
  }
}
