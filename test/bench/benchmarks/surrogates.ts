import { range, sum } from 'd3-array';
import { runAnalysis } from '../../../analysis/contract/run.ts';
import { selectData } from '../../../analysis/data/select.ts';
import { findAnalysis } from '../../../analysis/methods/index.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { SIMULATIONS } from '../../../analysis/simulate/index.ts';
import { surrogateOf } from '../../../analysis/surrogates/surrogate.ts';
import { analyse } from '../../../engine/analyse.ts';
import { usesBothCores } from '../benchmark.ts';
import type { Report } from '../benchmark.ts';
import { cellsOf, measure } from '../processes.ts';
import { printWholeRun } from '../whole-run.ts';

export const method = `The first day of the example: 32 units in 200 trials. The baseline is the analysis alone, on the data and on 20 surrogates that were made beforehand. It is set beside the whole check in the same process, on one
thread, as the faster of two turns. \`correlations\` is about the quickest network analysis, and so the worst case. The table has the check on two threads, with 20 and with 200 surrogates.`;

const COUNT = 20;
const sessions = () => SIMULATIONS.example.simulate(1).sessions.slice(0, 1);

async function overhead(id: string) {
  const [all, analysis] = [sessions(), findAnalysis(id)];
  const { slices } = selectData(all);
  const plan = { kind: 'shuffle' as const, span: 0, isSignal: false, coupled: [] };
  const data = [
    slices,
    ...range(COUNT).map((seed) => slices.map((slice) => surrogateOf(slice, plan, new Random(seed)))),
  ];
  const timed = async (work: () => Promise<unknown>) => {
    const started = performance.now();
    await work();
    return (performance.now() - started) / 1000;
  };
  const turn = async () => {
    const alone = [];
    for (const own of data)
      alone.push(await timed(() => runAnalysis(analysis, { slices: own, warnings: [] })));
    return [
      sum(alone),
      await timed(() => analyse('surrogates', all, { parameters: { analysis: id }, threads: 1 })),
    ];
  };
  const turns = [await turn(), await turn()];
  const [alone, check] = [0, 1].map((side) => Math.min(...turns.map((own) => own[side])));
  return {
    what: `The check of ${id} over its reruns alone, which take ${alone.toPrecision(2)} s`,
    ours: (check / alone).toFixed(2),
    accepted: 'at most 1.1',
    met: check <= 1.1 * alone,
    reason: `Making a surrogate moves and sorts every spike, which this analysis only counts. It adds ${((1000 * (check - alone)) / COUNT).toFixed(0)} ms a surrogate.`,
  };
}

export async function report(): Promise<Report> {
  const counts = [COUNT, 10 * COUNT];
  const runs = counts.map((count) => measure(process.execPath, import.meta.filename, String(count)));
  const growth = runs[1].megabytes / runs[0].megabytes;
  return {
    header: ['Case', 'Time', 'Processor', 'Memory'],
    rows: runs.map((ours, at) => [`hawkes, ${counts[at]} surrogates`, ...cellsOf(ours)]),
    targets: [
      usesBothCores({ ours: runs[0], peer: null }),
      {
        what: 'Memory with ten times the surrogates',
        ours: `${growth.toFixed(2)} times`,
        accepted: 'at most 1.5 times',
        met: growth <= 1.5,
      },
      await overhead('hawkes'),
      await overhead('pcmci'),
      await overhead('correlations'),
    ],
  };
}

if (import.meta.main)
  await printWholeRun('surrogates', sessions(), { analysis: 'hawkes', count: process.argv[2] }, () => '');
