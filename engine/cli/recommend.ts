/** `recommend`: which network analysis suits a question and the data. */
import { Option } from 'commander';
import type { Command } from 'commander';
import { GOALS } from '../../analysis/checks/goals.ts';
import type { Goal } from '../../analysis/checks/goals.ts';
import type { Advice } from '../../analysis/checks/recommend.ts';
import type { Selection } from '../../analysis/data/select.ts';
import { listed } from '../../analysis/wording.ts';
import type { ReadOptions } from '../../db/import/options.ts';
import { recommendFor } from '../recommend.ts';
import { readData, selectionFor } from './data.ts';
import { flagOf } from './flags.ts';
import { addCommonFlags, addReadingFlags, addSelectingFlags } from './options.ts';
import type { CommonFlags } from './options.ts';
import { aligned, print, printJson } from './terminal.ts';

const wordsOf = ({ analysis, parameters }: Advice): string =>
  [analysis, ...Object.entries(parameters).flatMap(([key, value]) => [flagOf(key), value])].join(' ');

async function advise(
  paths: string[],
  flags: CommonFlags & ReadOptions & Selection & { question: Goal },
): Promise<void> {
  const found = recommendFor(
    flags.question,
    await readData(paths, flags),
    await selectionFor(paths, flags),
    flags.threads,
  );
  if (flags.json) return printJson(found);
  const own = found.methods.filter(({ verdict }) => verdict !== 'other question');
  const others = Object.keys(GOALS).filter((goal) => goal !== flags.question);
  print(
    [
      `${found.question}\n${found.data}\n${found.summary}`,
      aligned(
        ['analysis', 'verdict', 'why'],
        own.map((advice) => [wordsOf(advice), advice.verdict, advice.reason]),
      ),
      `The other analyses answer other questions: give --question one of ${listed(others, others.length)}.`,
    ].join('\n\n'),
  );
}

export function addRecommendCommand(program: Command): void {
  const questions = Object.entries(GOALS).map(([goal, { question }]) => [`  ${goal}`, question]);
  const command = program
    .command('recommend <DATA...>')
    .description('say which network analysis suits a question and these data, and why the others do not')
    .addOption(
      new Option('--question <NAME>', 'what you want to know').choices(Object.keys(GOALS)).default('drive'),
    )
    .addHelpText('after', `\n${aligned(['Questions:', ''], questions)}`)
    .action(advise);
  addCommonFlags(addSelectingFlags(addReadingFlags(command)));
}
