/** `list`: the analyses and their parameters. */
import type { Command } from 'commander';
import { describeRange, describeValue } from '../../analysis/contract/parameters.ts';
import { ANALYSES } from '../../analysis/methods/index.ts';
import { catalogue } from '../catalogue.ts';
import { flagOf } from './flags.ts';
import { addCommonFlags } from './options.ts';
import type { CommonFlags } from './options.ts';
import { aligned, print, printJson } from './terminal.ts';

function list({ json }: CommonFlags): void {
  if (json) return printJson({ analyses: catalogue() });
  const entries = ANALYSES.map(({ id, title, question, parameters }) => {
    const rows = Object.entries(parameters).map(([key, parameter]) => [
      `  ${flagOf(key)}`,
      describeValue(parameter, parameter.default),
      describeRange(parameter),
    ]);
    return `${id}: ${title}. ${question}\n${aligned(['  parameter', 'default', 'takes'], rows)}`;
  });
  print(entries.join('\n\n'));
}

export function addListCommand(program: Command): void {
  addCommonFlags(program.command('list').description('show the analyses and their parameters').action(list));
}
