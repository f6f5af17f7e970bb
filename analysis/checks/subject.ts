/** The analysis that a check reruns, and what the checks declare alike. */
import type { NetworkNode } from '../charts/chart.ts';
import type { Analysis, DataSize, Result, RunContext } from '../contract/analysis.ts';
import { resolveParameters } from '../contract/parameters.ts';
import type { ListParameter, Parameter, ParameterValue } from '../contract/parameters.ts';
import { runAnalysis } from '../contract/run.ts';
import type { EXCLUDED } from '../contract/standard-tables.ts';
import type { TableOf } from '../contract/table.ts';
import type { Slice } from '../data/slice.ts';
import { DataError, UsageError, UserError } from '../errors.ts';
import type { Random } from '../numerics/random.ts';
import { counted } from '../wording.ts';
import { edgesOf } from './edge-sets.ts';
import type { Edges } from './edge-sets.ts';

export const QUESTION = 'Can I believe this network?';
export const NEEDS = { units: 2, orChannels: true, sessions: 'each' } as const;

export interface Subject {
  analysis: string;
  /** Each is NAME=VALUE. */
  settings: string[];
}

/** What a thread needs to run it again. */
export interface Rerun {
  analysis: string;
  parameters: Record<string, ParameterValue>;
  slices: Slice[];
}

type Choice = Extract<Parameter, { kind: 'choice' }>;

export function subjectParameters(networks: readonly Analysis[]): {
  analysis: Choice;
  settings: ListParameter;
} {
  return {
    analysis: {
      kind: 'choice',
      label: 'Analysis',
      help: 'The one to check. From a result’s Check menu, this and its settings are filled in.',
      options: Object.fromEntries(networks.map(({ id, title }) => [id, title])),
      default: 'pcmci',
    },
    settings: {
      kind: 'list',
      label: 'Its settings',
      help: 'Its own parameters, each as name=value. The rest have their defaults.',
      default: [],
      example: 'bin=5ms,lags=3',
      advanced: true,
    },
  };
}

export function resolveSubject(
  networks: readonly Analysis[],
  { analysis: id, settings }: Subject,
): { analysis: Analysis; parameters: Record<string, ParameterValue> } {
  const analysis = networks.find((one) => one.id === id);
  if (!analysis) throw new UsageError(`"${id}" gives no network.`, 'analysis');
  // On the command line, the commas of a list inside a setting have split it.
  const entries: [string, string][] = [];
  for (const setting of settings) {
    const [, key, value] = /^([a-zA-Z][\w-]*)=(.*)$/s.exec(setting) ?? [];
    const name = key?.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
    // An item of a list, such as a stage, may itself be NAME=VALUE.
    const open = entries.length > 0 ? analysis.parameters[entries[entries.length - 1][0]]?.kind : null;
    const isItem = (open === 'list' || open === 'matching') && !Object.hasOwn(analysis.parameters, name);
    if (key && !isItem) entries.push([name, value]);
    else if (entries.length > 0) entries[entries.length - 1][1] += `,${setting}`;
    else throw new UsageError(`Give each setting as name=value, not "${setting}".`, 'settings');
  }
  try {
    return { analysis, parameters: resolveParameters(analysis.parameters, Object.fromEntries(entries)) };
  } catch (error) {
    throw error instanceof UsageError
      ? new UsageError(`${analysis.title}: ${error.message}`, 'settings')
      : error;
  }
}

export function subjectCost(networks: readonly Analysis[], size: DataSize, subject: Subject): number {
  const { analysis, parameters } = resolveSubject(networks, subject);
  return analysis.cost(size, parameters);
}

/** The units, channels or matched nodes that its edges join. */
export function subjectNodes(
  networks: readonly Analysis[],
  slices: Slice[],
  subject: Subject,
): NetworkNode[] {
  const { analysis, parameters: given } = resolveSubject(networks, subject);
  const parameters = analysis.settle?.(slices, given) ?? given;
  const nodes =
    analysis.match?.(slices, parameters).nodes ??
    slices.flatMap((slice) => analysis.members?.(slice, parameters) ?? slice.units);
  return [...new Map(nodes.map((node) => [node.name, node])).values()];
}

/** Its warnings and exclusions bear on the check too. */
export function passOnCautions(
  { analysis, tables, warnings }: Result,
  context: RunContext,
  prefix = '',
): void {
  const { unit, group, reason } = tables.excluded as TableOf<typeof EXCLUDED>;
  // The last ones word the exclusions, one for each reason.
  for (const warning of warnings.slice(0, warnings.length - new Set(reason).size))
    context.warn(`${analysis}: ${warning}`);
  for (const [row, name] of unit.entries())
    context.exclude(String(name), group[row], `${prefix}${reason[row]}`);
}

/** Runs it on the data as they are. Reruns then take the parameters that it settled on. */
export async function runOriginal(
  networks: readonly Analysis[],
  slices: Slice[],
  subject: Subject,
  context: RunContext,
): Promise<{ analysis: Analysis; edges: Edges; rerun: Rerun }> {
  const { analysis, parameters } = resolveSubject(networks, subject);
  const result = await context.run(analysis, slices, parameters);
  passOnCautions(result, context);
  const edges = edgesOf(result.tables.edges);
  if (edges.source.length === 0)
    throw new DataError(`${analysis.title} gives no pair to check. ${result.summary}`);
  return { analysis, edges, rerun: { analysis: analysis.id, parameters: result.parameters, slices } };
}

/** On this thread alone. Data that the analysis refuses give its reason. */
export async function rerunOn(
  networks: readonly Analysis[],
  rerun: Rerun,
  slices: Slice[],
  random: Random,
): Promise<Edges | string> {
  const { analysis } = resolveSubject(networks, { analysis: rerun.analysis, settings: [] });
  try {
    const { tables } = await runAnalysis(
      analysis,
      { slices, warnings: [] },
      { parameters: rerun.parameters, seed: random.integer(2 ** 31) },
    );
    return edgesOf(tables.edges);
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}

/** The reruns that finished and were not refused. */
export function finished<Outcome extends object>(
  outcomes: readonly (Outcome | string | undefined)[],
  context: RunContext,
): Outcome[] {
  const refusals = outcomes.filter((outcome) => typeof outcome === 'string');
  if (refusals.length > 0)
    context.warn(
      `${counted(refusals.length, 'rerun')} of ${outcomes.length} could not be made. ${refusals[0]}`,
    );
  return outcomes.filter((outcome) => typeof outcome === 'object');
}

export function describeSubject(networks: readonly Analysis[], subject: Subject): string {
  const { analysis } = resolveSubject(networks, subject);
  return `${analysis.title} (${analysis.id}${subject.settings.length > 0 ? `; ${subject.settings.join(', ')}` : ', at its defaults'})`;
}
