/** What an analysis declares. The window, the command line and the reference know it by this alone. */
import type { Chart, NetworkNode } from '../charts/chart.ts';
import type { Match } from '../data/matching.ts';
import type { Cell } from '../data/session.ts';
import type { Slice } from '../data/slice.ts';
import type { Random } from '../numerics/random.ts';
import type { ParameterSchema, ParameterValue, Values } from './parameters.ts';
import type { Table, TableOf, TableSpec } from './table.ts';

/**
 * A piece of work that may run on another thread: its arguments and result must survive structured
 * cloning, and it must not change `shared`. Its random stream depends on the seed and the item's place alone.
 */
export type Task<Shared, Item, Outcome> = (
  shared: Shared,
  item: Item,
  random: Random,
) => Outcome | Promise<Outcome>;

export type TaskList = Record<string, Task<never, never, unknown>>;

/** Rows add to those of earlier previews; a summary or charts replace the last. */
export interface Preview {
  rows?: Record<string, Cell>[];
  summary?: string;
  charts?: Chart[];
}

/** A saved result, for an analysis that takes others as its data. */
export interface EarlierResult {
  name: string;
  analysis: string;
  edges: Table;
}

export interface RunContext {
  /** For work outside tasks. */
  random: Random;
  /**
   * Runs one of the analysis's `tasks` on each item, over all threads, and reports progress through the current stage.
   * @param onItem Called as each item finishes, in any order.
   */
  map<Shared, Item, Outcome>(
    task: Task<Shared, Item, Outcome>,
    shared: Shared,
    items: readonly Item[],
    onItem?: (outcome: Outcome, item: Item) => void,
  ): Promise<Outcome[]>;
  /**
   * As `map`, for items that are worth keeping by themselves. If the user cancels, the run goes on: items that had not
   * finished give undefined, and `isCancelled` holds from then on.
   */
  mapUntilCancelled<Shared, Item, Outcome>(
    task: Task<Shared, Item, Outcome>,
    shared: Shared,
    items: readonly Item[],
  ): Promise<(Outcome | undefined)[]>;
  isCancelled(): boolean;
  /** Runs another analysis over all threads with this run's seed, so that it gives what it would alone. */
  run(analysis: Analysis, slices: Slice[], parameters: Record<string, unknown>): Promise<Result>;
  /** The saved results that the parameter `results` names. */
  earlier: readonly EarlierResult[];
  /** Starts the part of the run that ends when about `until` (0 to 1) of the whole is done. */
  stage(label: string, until: number): void;
  /** For long work outside `map`: the share of the current stage that is done. */
  progress(share: number): void;
  /** Shows what is ready while the run goes on. It is not kept. */
  preview(preview: Preview): void;
  /** Says in plain words which assumption the data break, and what to try. */
  warn(message: string): void;
  /** Lists a unit in the table `excluded`, and in a warning. `reason` completes "Left out u1: …". */
  exclude(unit: string, group: string | null, reason: string): void;
}

/** What the user has picked, for charts that show one group, unit or pair. */
export interface Focus {
  /** Always one of the result's groups; null if it has none. */
  group: string | null;
  /** Always a unit of the selection, though it may have been left out of the fit. */
  unit: string;
  /** Null until a pair is picked; charts then show the strongest. */
  pair: [source: string, target: string] | null;
  /** For a network that changes: the moment shown. Charts take the nearest that they have, or choose one. */
  time?: number;
}

/** What run time depends on. */
export interface DataSize {
  slices: number;
  /** The most in any slice. */
  units: number;
  /** These three are summed over slices. */
  segments: number;
  seconds: number;
  spikes: number;
  /** Of the selected signal: the most channels in any slice, and the highest rate. Zero if a slice has none. */
  channels: number;
  rate: number;
}

export type Tables<Specs extends Record<string, TableSpec>> = { [Name in keyof Specs]: TableOf<Specs[Name]> };

export interface ChartInput<Parameters, ResultTables> {
  tables: ResultTables;
  parameters: Parameters;
  /** The data that the result was fitted to, for rasters and correlograms. */
  slices: Slice[];
  focus: Focus;
}

/** What the checks and comparisons of networks need to know of an analysis that returns `edges`. */
export interface NetworkFacts<Parameters> {
  /** What an edge says: that one leads, that two fire or vary at once, or that their counts covary over trials. */
  coupling: 'lagged' | 'same-time' | 'same-trial';
  /**
   * Its proper null. `jitter` keeps all that units share more slowly. `shuffle` takes each unit from another trial; without
   * trials it shifts spikes in time, and randomises a signal's phases.
   */
  surrogate: 'shuffle' | 'jitter';
  /** For a lagged coupling: a delay that it is made to find, in seconds, given settled parameters. */
  lag?(parameters: Parameters): number;
}

interface Declaration<Schema, Specs, Parameters, ResultTables> {
  id: string;
  /** Raised whenever the same input would give other numbers. */
  version: number;
  title: string;
  question: string;
  /** One or two sentences, shown under the method's name. */
  description: string;
  citation: string;
  needs: {
    /** The fewest that it can run on. */
    units: number;
    /** A signal's channels will do in place of units. */
    orChannels?: boolean;
    /** Every session must have a continuous signal as well. */
    signal?: boolean;
    /** Every session must have trials: pieces of a recording can't stand in for them. */
    trials?: boolean;
    /** Completes "… needs exact spike times, because …", for an analysis that can't run on counts in bins. */
    exactTimes?: string;
    /** `together`: one answer from all sessions, so the window starts with all of them selected. */
    sessions: 'each' | 'together';
  };
  network?: NetworkFacts<Parameters>;
  parameters: Schema;
  tables: Specs;
  tasks: TaskList;
  /** Rough seconds on one core. */
  cost(size: DataSize, parameters: Parameters): number;
  /** How to make a long run shorter, as a sentence. By default: fewer units or less time. */
  lighten?: string;
  /** Replaces choices that were left to the data, so that the result and its methods paragraph say what was done. */
  settle?(slices: Slice[], parameters: Parameters): Parameters;
  /**
   * For an analysis whose nodes are matched across sessions, and so are not simply the units: what they would be.
   * The form shows them for `nodes` and `matching` parameters. Such an analysis has no charts of one unit.
   */
  match?(slices: Slice[], parameters: Parameters): Match;
  /** For an analysis that runs on units or on channels: those that it would run on. */
  members?(slice: Slice, parameters: Parameters): NetworkNode[];
  /** `summary` is one sentence that answers the question. */
  run(
    slices: Slice[],
    parameters: Parameters,
    context: RunContext,
  ): Promise<{ summary: string; tables: ResultTables }>;
  /** Must be quick: it runs each time the focus changes. The most telling chart comes first. */
  charts(input: ChartInput<Parameters, ResultTables>): Chart[];
  /** The paragraph for a paper's Methods section. The tables tell how many reruns were finished. */
  methods(parameters: Parameters, tables: ResultTables): string;
}

/** An analysis with its own types erased, as the list and the engine hold it. */
export type Analysis = Declaration<
  ParameterSchema,
  Record<string, TableSpec>,
  Record<string, ParameterValue>,
  Record<string, Table>
>;

/** Checks a declaration against its own parameters and tables. */
export function defineAnalysis<
  const Schema extends ParameterSchema,
  const Specs extends Record<string, TableSpec>,
>(declaration: Declaration<Schema, Specs, Values<Schema>, Tables<Specs>>): Analysis {
  // Safe because `runAnalysis` resolves parameters against this schema, and charts get only this analysis's tables.
  return declaration as unknown as Analysis;
}

export interface Result {
  analysis: string;
  version: number;
  parameters: Record<string, ParameterValue>;
  /** Of the parameters that were settled or fitted to the data, what had been asked for. */
  asked: Record<string, ParameterValue>;
  seed: number;
  summary: string;
  warnings: string[];
  tables: Record<string, Table>;
}
