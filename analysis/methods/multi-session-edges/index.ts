import { defineAnalysis } from '../../contract/analysis.ts';
import { settleDriftBlocks } from '../../pairs/drift-blocks.ts';
import { TASKS } from './algorithm.ts';
import { multiSessionCharts } from './charts.ts';
import { usesSignal } from './match.ts';
import { PARAMETERS } from './parameters.ts';
import { methodsParagraph } from './report.ts';
import { checkedMatch, runMultiSession } from './run.ts';
import { TABLES } from './tables.ts';

export const multiSessionEdges = defineAnalysis({
  id: 'multi-session-edges',
  version: 3,
  title: 'Simultaneous edge test',
  question: 'Over all sessions, which pairs are directly coupled?',
  description:
    'Tests the partial correlation of field potentials or binned counts for a whole set of pairs at once, combining ' +
    'sessions, with one error rate for the set.',
  citation:
    'Liu, Bong, Ren, Smith and Kass (2024), Simultaneous inference in multiple matrix-variate graphs for high-dimensional neural recordings',
  needs: { units: 2, orChannels: true, sessions: 'together' },
  network: { coupling: 'same-time', surrogate: 'shuffle' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: TASKS,

  cost({ slices, seconds, rate, ...size }, { source, bin, high, draws, stages, tuning }) {
    const onSignal = source !== 'spikes' && size.channels > 0;
    const count = onSignal ? size.channels : size.units;
    const reading = onSignal
      ? seconds * rate * count * (high === null ? 6e-9 + 6e-11 * count : 2.5e-8)
      : (seconds / bin) * count * (1e-7 + 1e-10 * count);
    const products = draws + (tuning === 'rate' ? 100 : 3000);
    return reading + products * slices * Math.max(1, stages.length) * count ** 2 * (1e-8 + 2.5e-10 * count);
  },

  settle: (slices, settings) =>
    usesSignal(slices, settings)
      ? { ...settings, source: 'signal' as const, driftBlocks: settings.driftBlocks ?? 1 }
      : { ...settleDriftBlocks(slices, settings), source: 'spikes' as const },
  match: checkedMatch,
  run: runMultiSession,
  charts: multiSessionCharts,
  methods: methodsParagraph,
});
