/** Runs a declared analysis: checks the request, supplies its context and gathers the result. */
import type { Dataset } from '../data/select.ts';
import { segmentSeconds, spikeCount } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { DataError } from '../errors.ts';
import { Random } from '../numerics/random.ts';
import { counted, memberNoun, namedInGroups } from '../wording.ts';
import type {
  Analysis,
  DataSize,
  EarlierResult,
  Preview,
  Result,
  RunContext,
  Task,
  TaskList,
} from './analysis.ts';
import { checkExactTimes, fitToBins } from './binned-data.ts';
import { resolveParameters } from './parameters.ts';
import { EXCLUDED } from './standard-tables.ts';
import { TableBuilder } from './table.ts';
import type { TableOf } from './table.ts';

export const DEFAULT_SEED = 1;
/** Opens the summary of such a run. */
export const CANCELLED_EARLY = 'Cancelled early, so this is only what had finished.';

/** One call of `RunContext.map`, as data that can be sent to another thread. */
export interface TaskBatch {
  analysis: string;
  task: string;
  shared: unknown;
  items: readonly unknown[];
  /** Names the batch's random streams; each item adds its index. */
  key: number[];
  /** A runner may then end early, and leave holes among the outcomes. */
  mayEndEarly?: boolean;
}

/** Runs every item of a batch through `runItem`, anywhere and in any order, and returns the outcomes in order. */
export type TaskRunner = (
  batch: TaskBatch,
  onItem: (index: number, outcome: unknown) => void,
) => Promise<unknown[]>;

export interface RunOptions {
  parameters?: Record<string, unknown>;
  seed?: number;
  earlier?: readonly EarlierResult[];
  onProgress?: (share: number, label: string) => void;
  onPreview?: (preview: Preview) => void;
  /** By default tasks run on the calling thread. */
  runTasks?: TaskRunner;
}

export function runItem(tasks: TaskList, { task, shared, items, key }: TaskBatch, index: number): unknown {
  return (tasks[task] as Task<unknown, unknown, unknown>)(shared, items[index], new Random(...key, index));
}

export function measureData(slices: readonly Slice[]): DataSize {
  const total = (measure: (slice: Slice) => number): number =>
    slices.reduce((sum, slice) => sum + measure(slice), 0);
  const signals = slices.flatMap((slice) => slice.signal ?? []);
  return {
    slices: slices.length,
    units: Math.max(...slices.map((slice) => slice.units.length)),
    channels:
      signals.length < slices.length ? 0 : Math.max(...signals.map(({ channels }) => channels.length)),
    rate: signals.length < slices.length ? 0 : Math.max(...signals.map(({ rate }) => rate)),
    segments: total((slice) => slice.segments.length),
    seconds: total((slice) => segmentSeconds(slice.segments)),
    spikes: total(({ units, segments }) =>
      units.reduce((sum, unit) => sum + spikeCount(unit.spikes, segments), 0),
    ),
  };
}

export function checkNeeds(analysis: Analysis, slices: readonly Slice[]): void {
  checkExactTimes(analysis, slices);
  const { title, needs } = analysis;
  const bare = needs.signal && slices.find(({ signal }) => !signal?.channels.length);
  if (bare) {
    const advice = bare.signal
      ? 'Select some of its channels.'
      : 'If there is one, import the recording again with its signal file.';
    throw new DataError(
      `${title} needs a continuous signal, and ${bare.session} has none selected. ${advice}`,
    );
  }
  const short = slices.find(
    ({ units, signal }) =>
      Math.max(units.length, (needs.orChannels && signal?.channels.length) || 0) < needs.units,
  );
  if (short) {
    const found = `${short.session} has ${short.units.length} selected`;
    const wanted = `${counted(needs.units, 'unit')}${needs.orChannels ? ' or channels' : ''}`;
    const isSignalAlone = short.units.length === 0 && short.signal && !needs.orChannels;
    const reason = isSignalAlone ? ' It works on spikes, so a signal alone will not do.' : '';
    throw new DataError(`${title} needs at least ${wanted}, and ${found}.${reason}`, 'units');
  }
  const untimed = needs.trials && slices.find(({ window }) => !window);
  if (untimed) {
    const advice = untimed.events?.length
      ? 'Align to one of its events, or edit the session to give it trials.'
      : 'Choose a table of trials, or edit the session to give it one.';
    throw new DataError(
      `${title} needs trials, and ${untimed.session} has none selected. ${advice}`,
      untimed.events?.length ? 'align' : 'trials',
    );
  }
}

function exclusionWarnings({ unit, group, reason }: TableOf<typeof EXCLUDED>, noun: string): string[] {
  return [...Map.groupBy(reason.keys(), (row) => reason[row])].map(([cause, rows]) => {
    const cases = rows.map((row) => ({ unit: String(unit[row]), group: group[row] }));
    return `Left out ${namedInGroups(noun, cases)}: ${cause}.`;
  });
}

export async function runAnalysis(
  analysis: Analysis,
  data: Dataset,
  options: RunOptions = {},
): Promise<Result> {
  const { seed = DEFAULT_SEED, onProgress, runTasks } = options;
  const given = resolveParameters(analysis.parameters, options.parameters);
  checkNeeds(analysis, data.slices);
  const warnings = new Set(data.warnings);
  const settled = analysis.settle?.(data.slices, given) ?? given;
  const parameters = fitToBins(analysis, settled, data.slices, (message) => warnings.add(message));

  const runHere: TaskRunner = async (batch, onItem) => {
    const outcomes: unknown[] = [];
    for (const index of batch.items.keys())
      onItem(index, (outcomes[index] = await runItem(analysis.tasks, batch, index)));
    return outcomes;
  };
  const exclusions = new TableBuilder(EXCLUDED);
  let stage = { label: analysis.title, from: 0, until: 1, named: false };
  let batches = 0;
  let isCancelled = false;

  function runTask<Shared, Item, Outcome>(
    task: Task<Shared, Item, Outcome>,
    work: Pick<TaskBatch, 'shared' | 'mayEndEarly'> & { items: readonly Item[] },
    onItem?: (outcome: Outcome, item: Item) => void,
  ): Promise<Outcome[]> {
    const name = Object.keys(analysis.tasks).find((key) => analysis.tasks[key] === task);
    if (name === undefined) throw new Error(`${analysis.id} does not list ${task.name} among its tasks`);
    let done = 0;
    return (runTasks ?? runHere)(
      { ...work, analysis: analysis.id, task: name, key: [seed, ++batches] },
      (index, outcome) => {
        context.progress(++done / work.items.length);
        onItem?.(outcome as Outcome, work.items[index]);
      },
    ) as Promise<Outcome[]>;
  }

  const context: RunContext = {
    random: new Random(seed),
    stage(label, until) {
      stage = { label, from: stage.named ? stage.until : 0, until, named: true };
      context.progress(0);
    },
    progress: (share) => onProgress?.(stage.from + share * (stage.until - stage.from), stage.label),
    preview: (preview) => options.onPreview?.(preview),
    warn: (message) => void warnings.add(message),
    exclude: (unit, group, reason) => exclusions.add({ unit, group, reason }),
    map: async (task, shared, items, onItem) => runTask(task, { shared, items }, onItem),
    async mapUntilCancelled(task, shared, items) {
      const outcomes = isCancelled ? [] : await runTask(task, { shared, items, mayEndEarly: true });
      const all = items.map((_, index) => outcomes.at(index));
      isCancelled ||= all.some((outcome) => outcome === undefined);
      return all;
    },
    isCancelled: () => isCancelled,
    run: (other, slices, own) =>
      runAnalysis(
        other,
        { slices, warnings: [] },
        {
          parameters: own,
          seed,
          onProgress: (share) => context.progress(share),
          runTasks: runTasks && ((batch, onItem) => runTasks({ ...batch, mayEndEarly: false }, onItem)),
        },
      ),
    earlier: options.earlier ?? [],
  };

  const { summary, tables } = await analysis.run(data.slices, parameters, context);
  const excluded = exclusions.finish();
  return {
    analysis: analysis.id,
    version: analysis.version,
    parameters,
    asked: Object.fromEntries(
      Object.entries(given).filter(([key, value]) => String(value) !== String(parameters[key])),
    ),
    seed,
    warnings: [...warnings, ...exclusionWarnings(excluded, memberNoun(parameters))],
    summary: isCancelled ? `${CANCELLED_EARLY} ${summary}` : summary,
    tables: { ...tables, excluded },
  };
}
