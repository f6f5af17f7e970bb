import { extent, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { orderWarning } from '../../data/slice.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError } from '../../errors.ts';
import { eachGroup, linkedSentence, networkWarnings } from '../../independence/report.ts';
import { checkRows } from '../../pairs/edges.ts';
import { activeUnits } from '../../series/folds.ts';
import { seriesMembers, settleSeries, USUAL_BIN, tooFewSeries } from '../../series/parameters.ts';
import { counted, duration, rounded } from '../../wording.ts';
import { USUAL_BINS } from './declaration.ts';
import type { Parameters, VarTables } from './declaration.ts';
import { fitGroup } from './fit.ts';
import { tabulate } from './tabulate.ts';

export function settle(slices: readonly Slice[], parameters: Parameters): Parameters {
  const lacking = slices.find(({ window }) => !window);
  if (lacking && parameters.clock === 'trial')
    throw new DataError(
      `${lacking.session} has no trials selected. Follow changes over the recording.`,
      'clock',
    );
  const clock = parameters.clock !== 'auto' ? parameters.clock : lacking ? 'session' : 'trial';
  const { source } = settleSeries(slices, parameters);
  const usualBin = source === 'signal' ? USUAL_BIN : USUAL_BINS[lacking ? 'session' : 'trial'];
  return { ...settleSeries(slices, parameters, usualBin), clock };
}

function summarise({ edges, partials, fits }: VarTables, { fdr, clock }: Parameters): string {
  const count = (flags: (boolean | null)[]): number => flags.filter(Boolean).length;
  const [drawn, changing, together] = [edges.significant, edges.changes, partials.significant].map(count);
  const widths = new Set(extent(fits.bandwidth).map((own) => duration(Number(rounded(Number(own))))));
  const over = `over the ${clock === 'trial' ? 'trial' : 'recording'}, at a bandwidth of ${[...widths].join(' to ')}`;
  return [
    linkedSentence(edges, { fdr, correct: true }),
    drawn > 0 &&
      (changing > 0
        ? `${changing} of them ${changing > 1 ? 'change' : 'changes'} ${over}.`
        : `No change is found ${over}.`),
    together > 0 && `${counted(together, 'pair is', 'pairs are')} partially correlated within a bin.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export async function runTimeVaryingVar(
  all: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: VarTables }> {
  const membersOf = (slice: Slice): { name: string }[] => seriesMembers(slice, parameters);
  const slices = parameters.source === 'spikes' ? activeUnits(all, parameters, context.exclude) : all;
  checkRows(
    sum(slices, (slice) => membersOf(slice).length ** 2),
    'Choose fewer series or groups.',
  );
  const groups = await eachGroup(slices, membersOf, context, (slice, stage) =>
    fitGroup(slice, parameters, context, stage),
  );
  if (groups.length === 0) throw new DataError(tooFewSeries(parameters), 'minRate');
  const tables = tabulate(groups, parameters);
  warnAll(context, [
    parameters.clock === 'session' && orderWarning(slices),
    parameters.roots &&
      tables.edges.changes.includes(true) &&
      'On square roots a weight moves with the firing rates, so a change need not be one of coupling. Compare a run on the counts.',
    ...networkWarnings(tables.edges, groups),
  ]);
  return { summary: summarise(tables, parameters), tables };
}
