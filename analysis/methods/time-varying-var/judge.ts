/** Which pairs are drawn and which of those change, over all groups together; and their rows. */
import { greatest, range } from 'd3-array';
import { COURSES } from '../../changing/tables.ts';
import { TableBuilder } from '../../contract/table.ts';
import type { Row, TableOf } from '../../contract/table.ts';
import { secondsOf } from '../../data/times.ts';
import { benjaminiHochberg } from '../../numerics/multiple-testing.ts';
import { clearest } from '../../pairs/edges.ts';
import { activeCells, rescaledMean, typicalWeight } from './course.ts';
import type { Parameters, TABLES } from './declaration.ts';
import type { Link } from './estimate.ts';
import type { GroupFit } from './fit.ts';
import { timeAt } from './timeline.ts';

export interface Candidate {
  fit: GroupFit;
  source: number;
  target: number;
  /** The lags that were tested, if any. */
  links: Link[];
}

type EdgeRow = Partial<Row<typeof TABLES.partials>>;

/** Half the width of a 90% band, in standard errors. */
const BAND = 1.6448536269514722;
/** So many courses are kept of a group in which nothing is drawn. */
const STRONGEST = 5;

export const strongestLink = (links: readonly Link[]): Link | undefined =>
  greatest(links, ({ course }) => course.presence);

/** By its own test alone. */
export const moves = ({ course }: Link, level: number): boolean => Math.exp(-course.change) <= level;

function courseRows(
  courses: TableBuilder<typeof COURSES>,
  { fit: { places, timeline }, links }: Candidate,
  edge: EdgeRow,
  bin: number,
  changeOf: (link: Link) => boolean,
): void {
  const cells = range(timeline.count).map((place) => places.indexOf(place));
  for (const link of links) {
    const { weights, errors } = link.course;
    const active = changeOf(link) ? activeCells(link.course) : Array.from(weights, Number.isFinite);
    for (const [place, cell] of cells.entries()) {
      const [weight, error] = cell < 0 ? [NaN, NaN] : [weights[cell], errors[cell]];
      courses.addSome({
        ...edge,
        lag: secondsOf(link.lag, bin),
        time: timeAt(timeline, place),
        weight,
        low: weight - BAND * error,
        high: weight + BAND * error,
        active: Boolean(edge.significant) && cell >= 0 && active[cell],
      });
    }
  }
}

/** A pair's p-values are those of its best lag, times the number of lags that it was chosen from. */
export function judge(
  candidates: readonly Candidate[],
  directed: boolean,
  { fdr, bin }: Parameters,
): { rows: EdgeRow[]; courses: TableOf<typeof COURSES> } {
  const scores = candidates.map(({ fit, links }) =>
    Math.max(0, ...links.map(({ course }) => course.presence - Math.log(directed ? fit.lags : 1) || 0)),
  );
  const selected = candidates.map(({ links }) => links.some((link) => link.selected));
  const q = benjaminiHochberg(scores.map((score, at) => (selected[at] ? Math.exp(-score) : 1)));
  const drawn = selected.map((own, at) => own && q[at] <= fdr);
  const changeP = candidates.map(({ links }, at) =>
    drawn[at] ? Math.min(1, ...links.map(({ course }) => links.length * Math.exp(-course.change))) : NaN,
  );
  const changeQ = benjaminiHochberg(changeP);

  const rows = candidates.map(({ fit, source, target, links }, at): EdgeRow => {
    const { members, group, places, timeline, split } = fit;
    const row = {
      source: members[source].name,
      target: members[target].name,
      group,
      directed,
      weight: 0,
      score: scores[at],
      q: q[at],
      significant: drawn[at],
      selected: selected[at],
    };
    const [best, moving] = [strongestLink(links), greatest(links, ({ course }) => course.change)];
    if (!best || !moving) return row;
    const { weights, mean } = best.course;
    const isBefore = (cell: number): boolean => timeAt(timeline, places[cell]) < split;
    const [changes, [from, to]] = [drawn[at] ? changeQ[at] <= fdr : null, moving.course.step];
    return {
      ...row,
      weight: typicalWeight(best.course, Boolean(changes) && moves(best, fdr)),
      p: Math.exp(-scores[at]),
      lag: secondsOf(best.lag, Number(bin)),
      mean,
      changes,
      changeTime: changes ? timeAt(timeline, (places[from] + places[to]) / 2) : null,
      changeP: changeP[at],
      changeQ: changeQ[at],
      before: rescaledMean(weights, isBefore),
      after: rescaledMean(weights, (cell) => !isBefore(cell)),
    };
  });

  const courses = new TableBuilder(COURSES);
  for (const own of Map.groupBy(candidates.keys(), (at) => candidates[at].fit).values()) {
    const strongest = clearest(
      own.map((at) => scores[at]),
      STRONGEST,
    ).map((place) => own[place]);
    for (const at of own.some((one) => drawn[one]) ? own.filter((one) => drawn[one]) : strongest)
      courseRows(
        courses,
        candidates[at],
        rows[at],
        Number(bin),
        (link) => Boolean(rows[at].changes) && moves(link, fdr),
      );
  }
  return { rows, courses: courses.finish() };
}
