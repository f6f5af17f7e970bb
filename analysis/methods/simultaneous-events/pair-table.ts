import { greatest, mean } from 'd3-array';
import { TableBuilder } from '../../contract/table.ts';
import { sharesElectrode } from '../../data/session.ts';
import { secondsOf } from '../../data/times.ts';
import { controlDiscoveries } from '../../pairs/edges.ts';
import { TABLES } from './declaration.ts';
import type { EventTables } from './declaration.ts';
import type { SetFit } from './fit-set.ts';
import type { FittedSlice } from './fit-slice.ts';
import { SIDE } from './measures.ts';

/** The share of a unit's spikes that may coincide beyond chance before it looks like a copy. */
const DUPLICATE = 0.3;

/** Whether the lags from 3 to 10 bins hold half of the excess at zero, or more. */
function isBroad({ lagged: { counts }, tests }: SetFit): boolean {
  const observed = counts[SIDE];
  const expected = observed * Math.exp(-Number(tests[2]?.level));
  const flanks = Number(
    mean([...counts.subarray(SIDE - 10, SIDE - 2), ...counts.subarray(SIDE + 3, SIDE + 11)]),
  );
  return observed > expected + 2 * Math.sqrt(expected) && flanks - expected > (observed - expected) / 2;
}

export function tabulatePairs(fitted: readonly FittedSlice[], fdr: number): EventTables['edges'] {
  const edges = new TableBuilder(TABLES.edges);
  for (const { slice, units, setting, pairs, spikes, fits } of fitted) {
    for (const pair of pairs) {
      const { observed, expected, inflation } = pair;
      const [source, target] = pair.units.map((unit) => units[unit]);
      const fit = fits.find(
        (own) => own.units.length === 2 && pair.units.every((unit) => own.units.includes(unit)),
      );
      const [test, course] = [fit?.missesResponse ? null : fit?.tests[2], fit?.courses[2]];
      // A response that the stimulus's lags miss looks like synchrony. The screen's free curves do not miss it,
      // and it alone allows for long bursts.
      const p = test ? Math.max(test.p, setting.stimulus || pair.swings ? pair.p : 0) : pair.p;
      const clearest =
        course && test && test.variesP <= 0.05
          ? greatest(course.effect.keys(), (bin) => Math.abs(course.effect[bin]) - 1.96 * course.error[bin])
          : undefined;
      const cautions = [
        observed - expected > DUPLICATE * Math.min(...pair.units.map((unit) => spikes[unit])) &&
          'possible duplicate',
        sharesElectrode(source, target) && 'same electrode',
        fit && test ? isBroad(fit) && 'broad' : 'screened only',
      ];
      edges.addSome({
        source: source.name,
        target: target.name,
        group: slice.group,
        directed: false,
        weight: test?.level ?? Math.log((observed + 0.5) / (expected + 0.5)),
        score: -Math.log10(Math.max(p, 1e-300)),
        p,
        lag: 0,
        error: test ? test.error * Math.sqrt(inflation) : null,
        observed,
        expected,
        inflation,
        variesP: test?.variesP ?? null,
        time:
          clearest === undefined
            ? null
            : Number(slice.window?.[0]) + secondsOf(clearest + 0.5, setting.bins.width),
        caution: cautions.filter(Boolean).join(', ') || null,
      });
    }
  }
  return controlDiscoveries(edges.finish(), fdr);
}
