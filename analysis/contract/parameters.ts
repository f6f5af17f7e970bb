/** Parameters are declared as data. The form, the flags, the checks and the reference all come from the declaration. */
import { UsageError } from '../errors.ts';
import { duration, listed, percent } from '../wording.ts';

interface Described {
  label: string;
  /** One or two plain sentences. Never repeat the default here. */
  help: string;
  /** Folded away in the form. */
  advanced?: boolean;
  /** The form leaves it out when the sessions have no such data. */
  only?: 'units' | 'signal';
}

/**
 * `duration` is held in seconds and `fraction` as a share of 1; the form shows them in ms and %.
 * A null default means that the analysis chooses from the data. Both bounds are allowed values.
 */
export interface NumericParameter extends Described {
  kind: 'number' | 'integer' | 'duration' | 'fraction';
  default: number | null;
  min: number;
  max: number;
  /** For `number` and `integer`, such as "spikes/s". */
  unit?: string;
  /** A null value means doing without, not a choice from the data. */
  optional?: boolean;
  /** Spikes are counted in bins of this width, so on binned data it becomes a whole number of the data's bins. */
  isBin?: boolean;
}

/**
 * Lists of text, parted by commas when typed. For `nodes`, which are names or areas, the form adds a map with a lasso;
 * for `matching`, which holds edits to the match across sessions, a table. Both need the analysis's `match`.
 * `results` holds the numbers of saved results, which the form offers to tick.
 */
export interface ListParameter extends Described {
  kind: 'list' | 'nodes' | 'matching' | 'results';
  default: readonly string[];
  /** A typical value, as typed. */
  example: string;
}

/** `options` maps each value to its label. */
export type Parameter =
  | NumericParameter
  | ListParameter
  | (Described & { kind: 'choice'; options: Record<string, string>; default: string })
  | (Described & { kind: 'choices'; options: Record<string, string>; default: readonly string[] })
  | (Described & { kind: 'flag'; default: boolean })
  | (Described & { kind: 'text'; default: string });

/** Keys are camelCase; `maxLag` is `--max-lag` on the command line. */
export type ParameterSchema = Record<string, Parameter>;

export type ParameterValue = number | string | string[] | boolean | null;

type ValueOf<P extends Parameter> = P extends { kind: 'choice'; options: infer Options }
  ? keyof Options & string
  : P extends { kind: 'choices'; options: infer Options }
    ? (keyof Options & string)[]
    : P extends { kind: 'flag' }
      ? boolean
      : P extends { kind: 'text' }
        ? string
        : P extends ListParameter
          ? string[]
          : null extends P['default']
            ? number | null
            : number;

export type Values<Schema extends ParameterSchema> = { [Key in keyof Schema]: ValueOf<Schema[Key]> };

const SECONDS_PER: Record<string, number> = { s: 1, ms: 1e-3, us: 1e-6, µs: 1e-6, min: 60, h: 3600 };
const SUFFIXES: Record<NumericParameter['kind'], Record<string, number>> = {
  duration: SECONDS_PER,
  fraction: { '%': 0.01 },
  number: {},
  integer: {},
};

/** A decimal number with an optional suffix from `scales`; NaN for anything else. */
function parseScaled(text: string, scales: Record<string, number>): number {
  const match = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(\S*)$/i.exec(text.trim().replace('−', '-'));
  if (!match) return NaN;
  if (match[2] === '') return Number(match[1]);
  return Object.hasOwn(scales, match[2])
    ? Number((Number(match[1]) * scales[match[2]]).toPrecision(15))
    : NaN;
}

/** Seconds from "0.005", "5ms" or "2 min"; NaN for anything else. */
export function parseDuration(text: string): number {
  return parseScaled(text, SECONDS_PER);
}

/** Items are parted by commas; a comma inside a name is written `\,`. */
export function splitList(text: string): string[] {
  return text.split(/(?<!\\),/).map((item) => item.replaceAll('\\,', ',').trim());
}

export function joinList(items: readonly string[]): string {
  return items.map((item) => item.replaceAll(',', '\\,')).join(',');
}

export function describeValue(parameter: Parameter, value: ParameterValue | readonly string[]): string {
  if (value === null) return 'optional' in parameter ? 'none' : 'auto';
  if (typeof value !== 'number') return typeof value === 'object' ? value.join(',') : String(value);
  if (parameter.kind === 'duration') return duration(value);
  if (parameter.kind === 'fraction') return percent(value);
  return 'unit' in parameter && parameter.unit ? `${value} ${parameter.unit}` : String(value);
}

/** The values that a parameter takes, as a phrase. */
export function describeRange(parameter: Parameter): string {
  if (parameter.kind === 'flag') return 'true or false';
  if (parameter.kind === 'text') return 'text';
  if ('example' in parameter) return `a list, such as ${parameter.example}`;
  if ('options' in parameter) {
    return `${parameter.kind === 'choice' ? 'one' : 'one or more'} of ${listed(Object.keys(parameter.options), 20)}`;
  }
  const noun = { number: 'a number', integer: 'a whole number', duration: 'a time', fraction: 'a share' };
  const [min, max] = [parameter.min, parameter.max].map((bound) => describeValue(parameter, bound));
  return `${noun[parameter.kind]} from ${min} to ${max}`;
}

function readNumber(parameter: NumericParameter, given: unknown): number | null | undefined {
  if (given === null || given === (parameter.optional ? 'none' : 'auto'))
    return parameter.default === null ? null : undefined;
  const value = typeof given === 'string' ? parseScaled(given, SUFFIXES[parameter.kind]) : given;
  if (typeof value !== 'number' || !(value >= parameter.min && value <= parameter.max)) return undefined;
  return parameter.kind === 'integer' && !Number.isInteger(value) ? undefined : value;
}

/** The value that was meant, from itself or from its text; undefined if the parameter can't take it. */
function readValue(parameter: Parameter, given: unknown): ParameterValue | undefined {
  switch (parameter.kind) {
    case 'text':
      return typeof given === 'string' ? given : undefined;
    case 'flag':
      return ['true', 'false'].includes(String(given)) ? String(given) === 'true' : undefined;
    case 'choice':
      return typeof given === 'string' && Object.hasOwn(parameter.options, given) ? given : undefined;
    case 'list':
    case 'nodes':
    case 'results':
    case 'matching': {
      const items: unknown = typeof given === 'string' ? splitList(given) : given;
      return Array.isArray(items) ? items.map(String).filter((item) => item !== '') : undefined;
    }
    case 'choices': {
      const items: unknown = typeof given === 'string' ? given.split(',').map((item) => item.trim()) : given;
      if (!Array.isArray(items) || items.length === 0) return undefined;
      const names = [...new Set(items.map(String))];
      return names.every((name) => Object.hasOwn(parameter.options, name)) ? names : undefined;
    }
    default:
      return readNumber(parameter, given);
  }
}

/** Checks what was given and fills in the defaults. */
export function resolveParameters<Schema extends ParameterSchema>(
  schema: Schema,
  given: Record<string, unknown> = {},
): Values<Schema> {
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(schema, key));
  if (unknown !== undefined) {
    throw new UsageError(
      `There is no parameter "${unknown}". Choose from ${listed(Object.keys(schema), 20)}.`,
    );
  }
  const entries = Object.entries(schema).map(([key, parameter]) => {
    const value = readValue(parameter, given[key] === undefined ? parameter.default : given[key]);
    if (value !== undefined) return [key, value];
    const wrong = given[key];
    const shown = typeof wrong === 'number' ? describeValue(parameter, wrong) : `"${String(wrong ?? '')}"`;
    throw new UsageError(`${parameter.label} must be ${describeRange(parameter)}, not ${shown}.`, key);
  });
  return Object.fromEntries(entries) as Values<Schema>;
}
