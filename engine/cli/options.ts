/** The flags that several commands share. */
import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import {
  describeRange,
  describeValue,
  parseDuration,
  splitList,
} from '../../analysis/contract/parameters.ts';
import type { ParameterSchema } from '../../analysis/contract/parameters.ts';
import type { Span } from '../../analysis/data/intervals.ts';
import { NO_TRIALS } from '../../analysis/data/select.ts';
import type { Selection } from '../../analysis/data/select.ts';
import { READ_OPTION_LIST, READ_OPTIONS } from '../../db/import/options.ts';
import type { ReadOption, ReadOptionKey, ReadOptions } from '../../db/import/options.ts';
import { DPI } from '../../figures/export/figure.ts';
import { LARGEST_SEED, LAYOUTS } from '../api/schemas.ts';
import { FORMATS } from '../results/files.ts';
import type { Format } from '../results/files.ts';
import { flagOf } from './flags.ts';

export interface CommonFlags {
  json?: boolean;
  seed?: number;
  threads?: number;
}

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

function positive(parse: (text: string) => number, wanted: string): (text: string) => number {
  return (text) => {
    const value = parse(text);
    if (value > 0 && Number.isFinite(value)) return value;
    throw new InvalidArgumentError(`Give ${wanted}.`);
  };
}

function parseFormats(text: string): Format[] {
  const formats = [...new Set(splitList(text.toLowerCase()))] as Format[];
  if (formats.every((format) => FORMATS.includes(format))) return formats;
  throw new InvalidArgumentError(`Choose from ${FORMATS.join(', ')}.`);
}

export function addCommonFlags(command: Command): Command {
  return command
    .optionsGroup('Everywhere:')
    .option('--json', 'print the outcome as JSON')
    .option('--seed <N>', 'fixes every random draw (default: 1)', wholeNumber(0, LARGEST_SEED))
    .option(
      '--threads <N>',
      'how many to use; the result is the same (default: all cores)',
      wholeNumber(1, 256),
    );
}

export const parseTime = positive(parseDuration, 'a time above 0, such as 30 or 500ms');
export const parseRate = positive(Number, 'a rate above 0, in Hz');

const READ_VALUES: Record<ReadOption['kind'], [name: string, parse?: (text: string) => unknown]> = {
  file: ['FILE'],
  text: ['NAME'],
  choice: ['NAME'],
  list: ['A,B', (text: string) => splitList(text).filter(Boolean)],
  rate: ['HZ', parseRate],
  time: ['TIME', parseTime],
  flag: [''],
};

export function readingOption(key: ReadOptionKey): Option {
  const { kind, value, help, choices }: ReadOption = READ_OPTIONS[key];
  const [name, parse] = READ_VALUES[kind];
  const option = new Option(kind === 'flag' ? flagOf(key) : `${flagOf(key)} <${value ?? name}>`, help);
  if (choices) option.choices(choices.map((choice) => choice.value));
  return parse ? option.argParser(parse) : option;
}

export function addReadingFlags(command: Command): Command {
  command.optionsGroup('Reading:');
  for (const [key] of READ_OPTION_LIST) command.addOption(readingOption(key));
  return command;
}

export function addSelectingFlags(command: Command): Command {
  return command
    .optionsGroup('Selecting:')
    .option('--sessions <A,B>', 'only these sessions', splitList)
    .option('--units <A,B>', 'only these units', splitList)
    .option('--signal <NAME>', 'this continuous signal (default: the first)')
    .option('--channels <A,B>', 'only these channels of it', splitList)
    .option('--align <EVENT>', 'start, stop, a trial column of times, or an event')
    .option('--window <FROM,TO>', 'around the aligning event or, without trials, of the recording', parseSpan)
    .option('--by <COLUMN>', 'split the trials by this column')
    .option('--where <A,B>', 'only trials that meet these, such as side=left|right,delay>0.5', splitList)
    .option(
      '--within <A,B>',
      'only these intervals: FROM..TO, a table of the session, or a file of start and stop',
      splitList,
    );
}

export function frequencyOption(flag: string, help: string): Option {
  return new Option(`${flag} <HZ>`, help).argParser(positive(Number, 'a frequency above 0, in Hz'));
}

export function formatOption(): Option {
  return new Option('--format <LIST>', `any of ${FORMATS.join(', ')} (default: svg,csv)`).argParser(
    parseFormats,
  );
}

export function dpiOption(): Option {
  return new Option('--dpi <N>', `of PNG files (default: ${DPI.usual})`).argParser(
    wholeNumber(DPI.least, DPI.most),
  );
}

export const DEFAULT_FORMATS: Format[] = ['svg', 'csv'];

export function layoutOption(): Option {
  return new Option('--layout <LAYOUT>', 'of maps').choices(LAYOUTS);
}

/** Values stay text here: `resolveParameters` checks them, as it does for the window. */
export function addParameterFlags(command: Command, schema: ParameterSchema): Command {
  command.optionsGroup('Parameters:');
  for (const [key, parameter] of Object.entries(schema)) {
    const usual = `default: ${describeValue(parameter, parameter.default) || 'none'}`;
    if (parameter.kind === 'flag') {
      command.option(flagOf(key), `${parameter.help} (${usual})`).option(flagOf(key).replace('--', '--no-'));
    } else {
      command.option(`${flagOf(key)} <VALUE>`, `${parameter.help} (${describeRange(parameter)}; ${usual})`);
    }
  }
  return command;
}

export function readOptionsOf(flags: ReadOptions): ReadOptions {
  const given = Object.fromEntries(READ_OPTION_LIST.map(([key]) => [key, flags[key]]));
  return { ...given, trials: flags.trials === NO_TRIALS ? undefined : flags.trials };
}

export function parseSpan(text: string): Span {
  const ends = text.split(',').map(parseDuration);
  if (ends.length === 2 && ends.every(Number.isFinite)) return [ends[0], ends[1]];
  throw new InvalidArgumentError('Give two times, such as -0.5,1.5 or -200ms,800ms.');
}

export function selectionOf(flags: Selection): Selection {
  const { sessions, units, signal, channels, trials, align, window, by, where, within } = flags;
  return { sessions, units, signal, channels, trials, align, window, by, where, within };
}
