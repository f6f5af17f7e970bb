/** What every method of time-varying networks is asked to do on spikes, at its defaults. */
import { mean, median, range, sum } from 'd3-array';
import type { Analysis } from '../../../analysis/contract/analysis.ts';
import { rowsOf, where } from '../../../analysis/contract/table.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { changingSpikes } from './changing-spikes.ts';
import type { ChangingSpikes } from './changing-spikes.ts';

type Pair = { source: string; target: string };

async function scored(analysis: Analysis, scenario: ChangingSpikes, seed: number) {
  const { session, constant, switching, halfway } = changingSpikes(scenario, seed);
  const reported = rowsOf(
    where((await analyse(analysis, session, {}, {}, seed)).tables.edges, { significant: true }),
  );
  const matches = (row: (typeof reported)[number], { source, target }: Pair) =>
    (row.source === source && row.target === target) ||
    (!row.directed && row.source === target && row.target === source);
  const rowsFor = (pairs: Pair[]) => pairs.map((pair) => reported.filter((row) => matches(row, pair)));
  const isTrue = (row: (typeof reported)[number]) =>
    [...constant, ...switching].some((pair) => matches(row, pair));
  return {
    constant: rowsFor(constant),
    switching: rowsFor(switching),
    others: reported.filter((row) => !isTrue(row)).length,
    anyChange: reported.some(({ changes }) => changes),
    halfway,
  };
}

export async function* changingChecks(
  analysis: Analysis,
  layout: ChangingSpikes['layout'],
  runs: number,
  firstSeed = 1,
): AsyncIterable<Check> {
  const all = async (kind: ChangingSpikes['kind']) => {
    const outcomes = [];
    for (const run of range(runs)) outcomes.push(await scored(analysis, { kind, layout }, firstSeed + run));
    return outcomes;
  };
  const share = <Item>(items: Item[], test: (item: Item) => boolean) =>
    Number(mean(items, (item) => Number(test(item))));
  const switched = await all('switch');
  const late = switched.flatMap(({ switching }) => switching);
  const misses = late.flatMap((rows) =>
    rows
      .filter(({ changes }) => changes)
      .map(
        ({ changeTime, lag }) => Math.abs((Number(changeTime) - Number(lag)) / switched[0].halfway - 1) / 2,
      ),
  );
  yield {
    what: `12 units for 600 s, with 3 constant edges and 2 that come on halfway through the ${layout === 'trials' ? 'trial' : 'session'}, ${runs} runs: the latter found and said to change`,
    ...within(
      share(late, (rows) => rows.some(({ changes }) => changes)),
      0.9,
      Infinity,
      asPercent,
    ),
  };
  yield {
    what: 'Median error of the time of the change, less the edge’s lag, as a share of the whole',
    ...within(Number(median(misses)), -Infinity, 0.05, asPercent),
  };
  const steady = await all('rates');
  yield {
    what: '5 constant edges while a third of the units triple their drive and a third halve it: edges found',
    ...within(
      share(
        steady.flatMap(({ constant }) => constant),
        (rows) => rows.length > 0,
      ),
      0.9,
      Infinity,
      asPercent,
    ),
  };
  yield {
    what: 'Runs in which any is said to change',
    ...within(
      share(steady, ({ anyChange }) => anyChange),
      -Infinity,
      0.15,
      asPercent,
    ),
  };
  yield {
    what: 'False edges a run, in both',
    ...within(sum([...switched, ...steady], ({ others }) => others) / (2 * runs), -Infinity, 0.25),
  };
  yield {
    what: 'The same change of rates with no edge: edges a run',
    ...within(Number(mean(await all('none'), ({ others }) => others)), -Infinity, 0.25),
  };
}
