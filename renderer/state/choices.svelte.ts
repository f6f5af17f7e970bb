/** What the user has picked in the open project. A session, unit or pair picked anywhere is picked everywhere. */
import { getContext, setContext } from 'svelte';
import type { ParameterValue } from '../../analysis/contract/parameters.ts';
import { NO_TRIALS } from '../../analysis/data/select.ts';
import type { Selection } from '../../analysis/data/select.ts';
import type { SessionSummary } from '../../analysis/data/summary.ts';
import type { ResultEntry, RunRequest } from '../../engine/api/types.ts';
import type { Hit } from '../../figures/scene.ts';
import { live } from './engine.svelte.ts';

export type Timing = Pick<Selection, 'trials' | 'align' | 'window' | 'by' | 'where' | 'within' | 'signal'>;

/** Split by condition, where the trials have one. */
function usualTiming(session: SessionSummary | undefined): Timing {
  const column = session?.trialTables.at(0)?.columns.find(({ name }) => name === 'condition');
  return column && column.levels > 1 && column.levels <= 12 ? { by: column.name } : {};
}

/** Sessions with the same tables, columns and events can keep one timing. */
function designOf(session: SessionSummary | undefined): string {
  const tables = session?.trialTables.map(({ name, columns }) => [
    name,
    columns.map((column) => column.name),
  ]);
  return JSON.stringify([
    tables,
    ...[session?.events, session?.signals].map((named) => named?.map(({ name }) => name)),
  ]);
}

/** Without the table or columns that an edit has taken away. */
function stillPossible(timing: Timing, session: SessionSummary | undefined): Timing {
  if (!session) return timing;
  const { trials, align, by, signal, within } = timing;
  const table = session.trialTables.find(({ name }) => trials === undefined || name === trials);
  const known = [
    undefined,
    'start',
    'stop',
    ...[...(table?.columns ?? []), ...session.events].map(({ name }) => name),
  ];
  const hasTable = table !== undefined || trials === undefined || trials === NO_TRIALS;
  return hasTable && known.includes(align) && known.includes(by) ? timing : { signal, within };
}

/** The distinct names that are not omitted; undefined if that is all of them. */
function kept(named: readonly { name: string }[], omitted: readonly string[]): string[] | undefined {
  const [names, leftOut] = [new Set(named.map(({ name }) => name)), new Set(omitted)];
  return names.isDisjointFrom(leftOut) ? undefined : [...names.difference(leftOut)];
}

export class Choices {
  tab = $state<'explore' | 'analyse' | 'figures'>('explore');
  pair = $state.raw<[string, string] | null>(null);
  /** The moment that a changing network is shown at. */
  time = $state<number>();
  /** Units that analyses leave out. */
  omitted = $state.raw<string[]>([]);
  omittedChannels = $state.raw<string[]>([]);
  parameters = $state<Record<string, ParameterValue>>({});
  seed = $state('1');
  figureId = $state<number | null>(null);
  /** Of exported PNGs. */
  dpi = $state(600);
  resultId = $state<number | null>(null);
  private sessionName = $state('');
  private unitName = $state('');
  private analysisId = $state('');
  private checked = $state.raw<string[] | null>(null);
  private chosenTiming = $state.raw<Timing>({});

  readonly sessions = $derived(live.project?.sessions ?? []);
  readonly session = $derived(
    this.sessions.find(({ name }) => name === this.sessionName) ?? this.sessions.at(0),
  );
  /** Until one is picked, the first that the session's data allow. */
  readonly analysis = $derived(
    live.analyses.find(({ id }) => id === this.analysisId) ??
      live.analyses.find(({ needs }) => needs.orChannels || this.session?.units.length !== 0) ??
      live.analyses[0],
  );
  readonly figure = $derived(
    live.project?.figures.find(({ id }) => id === this.figureId) ?? live.project?.figures.at(-1),
  );
  readonly result = $derived(live.project?.results.find(({ id }) => id === this.resultId));
  /** A network needs all the trials that it can get, and allows for conditions itself, so it starts unsplit. */
  readonly timing: Timing = $derived({
    ...(this.tab === 'analyse' && ('edges' in this.analysis.tables || 'analysis' in this.analysis.parameters)
      ? {}
      : usualTiming(this.session)),
    ...stillPossible(this.chosenTiming, this.session),
  });
  readonly unit = $derived(
    (this.session?.units.find(({ name }) => name === this.unitName) ?? this.session?.units.at(0))?.name,
  );

  /** The sessions that a run would use. */
  readonly included = $derived(
    this.sessions.filter(
      ({ name }) =>
        this.checked?.includes(name) ??
        (this.analysis.needs.sessions === 'together' || name === this.session?.name),
    ),
  );

  readonly request: RunRequest = $derived.by(() => {
    const units = kept(
      this.included.flatMap((session) => session.units),
      this.omitted,
    );
    const channels = this.channelsIn(this.included);
    return {
      analysis: this.analysis.id,
      selection: { ...this.timing, sessions: this.included.map(({ name }) => name), units, channels },
      parameters: $state.snapshot(this.parameters),
      seed: Number(this.seed),
    };
  });

  signalOf({ signals }: SessionSummary): SessionSummary['signals'][number] | undefined {
    return signals.find(({ name }) => name === this.timing.signal) ?? signals.at(0);
  }

  /** The session's ticked units, as a selection for its charts. */
  selectionIn(session: SessionSummary): RunRequest['selection'] {
    return { ...this.timing, sessions: [session.name], units: kept(session.units, this.omitted) };
  }

  /** Ticks these of the session's units, and no others of them. */
  useOnly({ units }: SessionSummary, names: readonly string[]): void {
    const own = units.map(({ name }) => name);
    this.omitted = [...this.omitted.filter((name) => !own.includes(name)), ...own].filter(
      (name) => !names.includes(name),
    );
  }

  channelsIn(sessions: readonly SessionSummary[]): string[] | undefined {
    return kept(
      sessions.flatMap((session) => this.signalOf(session)?.channels ?? []),
      this.omittedChannels,
    );
  }

  pickSession(name: string): void {
    if (name === this.session?.name) return;
    const before = designOf(this.session);
    this.sessionName = name;
    this.checked = null;
    // Intervals are on one session's clock.
    this.chosenTiming = designOf(this.session) === before ? { ...this.chosenTiming, within: undefined } : {};
  }

  pickUnit(name: string): void {
    this.unitName = name;
  }

  pickHit({ unit, pair, time }: Hit): void {
    this.time = time ?? this.time;
    if (pair) this.pair = pair;
    this.unitName = pair?.[1] ?? unit ?? this.unitName;
  }

  pickAnalysis(id: string): void {
    this.analysisId = id;
    this.parameters = {};
    this.checked = null;
  }

  include(name: string, wanted: boolean): void {
    const others = this.included.map((session) => session.name).filter((other) => other !== name);
    this.checked = wanted ? [...others, name] : others;
  }

  setTiming(change: Timing): void {
    this.chosenTiming = { ...this.chosenTiming, ...change };
  }

  /** Fills the form with an analysis of a result, on that result's data and with its seed. */
  followUp(entry: ResultEntry, analysis: string, parameters: Record<string, ParameterValue>): void {
    this.showResult(entry);
    this.analysisId = analysis;
    this.parameters = parameters;
  }

  /** Shows a result and fills the form with its settings, ready to be run again with changes. */
  showResult({ id, analysis, parameters, asked, seed, selection }: ResultEntry): void {
    const { sessions = [], units, channels, ...timing } = selection;
    if (!sessions.includes(this.session?.name ?? '')) this.sessionName = sessions[0];
    this.tab = 'analyse';
    this.resultId = id;
    this.analysisId = analysis;
    // What was left to the data stays so, since the data may now be changed.
    this.parameters = { ...parameters, ...asked };
    this.seed = String(seed);
    this.checked = sessions;
    this.chosenTiming = { by: undefined, ...timing };
    this.pair = null;
    this.time = undefined;
    const names = this.included.flatMap((session) => session.units.map(({ name }) => name));
    this.omitted = units ? names.filter((name) => !units.includes(name)) : [];
    const recorded = this.included.flatMap((session) => this.signalOf(session)?.channels ?? []);
    this.omittedChannels = channels
      ? recorded.map(({ name }) => name).filter((name) => !channels.includes(name))
      : [];
  }
}

export const provideChoices = (): Choices => setContext(Choices, new Choices());
export const useChoices = (): Choices => getContext(Choices);
