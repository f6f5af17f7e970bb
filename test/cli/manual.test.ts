/** The manual's commands and links. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Command } from 'commander';
import { describe, expect, it } from 'vitest';
import { resolveSubject } from '../../analysis/checks/subject.ts';
import type { Subject } from '../../analysis/checks/subject.ts';
import { resolveParameters } from '../../analysis/contract/parameters.ts';
import { ANALYSES } from '../../analysis/methods/index.ts';
import { readRecipe } from '../../engine/batch/recipe.ts';
import { createProgram } from '../../engine/cli/main.ts';
import { anchorOf } from '../../renderer/help/links.ts';
import { scratchFolder } from '../scratch-folder.ts';
import { commandsIn, PAGES, textOf } from './manual-pages.ts';
import { COMMAND, commandLine } from './spikeweave.ts';

describe('the tutorial', () => {
  const { at } = commandLine();
  const guard = ['--import', String(pathToFileURL(join(import.meta.dirname, 'no-network.js')))];
  const printed = (program: string, ...words: string[]) =>
    spawnSync(program, words, { cwd: at(), encoding: 'utf8' });

  it('runs from its first command to its last without the network, and gives what it says', () => {
    expect(
      printed(process.execPath, ...guard, '--eval', "require('node:net').connect(1, '127.0.0.1')").stderr,
    ).toContain('The network was used.');
    const all = commandsIn('docs/tutorial.md').map((words) =>
      printed(process.execPath, ...guard, COMMAND, ...words),
    );
    for (const { status, stderr } of all)
      expect([status, stderr]).toEqual([0, expect.not.stringContaining('The network was used.')]);
    expect(all.map(({ stdout }) => stdout).join('')).toMatch(
      /15 of 992 possible connections pass[^]*link 15 pairs: 9 by both/,
    );
  });

  it.for([
    ['python3', 'read_edges.py'],
    ['Rscript', 'read_edges.R'],
  ])('leaves a result that %s reads', ([program, script], { skip }) => {
    const { error, stdout } = printed(program, resolve('docs/examples', script), 'network');
    skip(error !== undefined, `${program} is not installed.`);
    const { edges } = JSON.parse(readFileSync(at('network', 'result.json'), 'utf8')).tables;
    const reported = edges.filter(({ significant }: { significant: boolean }) => significant);
    expect(stdout.trim().split(/\r?\n/).slice(-15)).toEqual(
      reported.map(
        ({ source, target, weight }: { source: string; target: string; weight: number }) =>
          `${source} ${target} ${weight.toFixed(3)}`,
      ),
    );
  });
});

describe('every page', () => {
  /** Up to the point of reading the data. manual-commands.test.ts runs most of them too. */
  it.each(PAGES.flatMap((page) => commandsIn(page).map((words) => [words.join(' '), words] as const)))(
    'has a command that is understood: %s',
    async (_, words) => {
      const understood: string[] = [];
      const disarm = (command: Command) => {
        command.commands.forEach(disarm);
        if (command.commands.length > 0) return;
        command.action(() => {
          understood.push(command.name());
          const analysis =
            command.parent?.name() === 'run' && ANALYSES.find(({ id }) => id === command.name());
          if (!analysis) return;
          const given = Object.fromEntries(
            Object.keys(analysis.parameters).map((key) => [key, command.opts()[key]]),
          );
          const parameters = resolveParameters(analysis.parameters, given);
          if ('settings' in parameters) resolveSubject(ANALYSES, parameters as unknown as Subject);
        });
      };
      const program = createProgram();
      disarm(program);
      await program.parseAsync(words, { from: 'user' });
      expect(words).toContain(understood[0]);
    },
  );

  it('has a recipe that can be read', () => {
    const path = join(scratchFolder(), 'recipe.json');
    writeFileSync(path, String(/```json\n([^`]*)```/.exec(textOf('docs/batch.md'))?.[1]));
    expect(readRecipe(path).analyses).toHaveLength(2);
  });

  it('links only to pages and headings that exist', () => {
    const broken = PAGES.flatMap((page) =>
      [...textOf(page).matchAll(/\]\(([^)#\s]*)(?:#([^)\s]*))?\)/g)].flatMap(([link, path, anchor]) => {
        const target = path === '' ? page : join(dirname(page), path);
        const headings = () =>
          [...textOf(target).matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchorOf(heading));
        return existsSync(target) && (anchor === undefined || headings().includes(anchor))
          ? []
          : `${page}: ${link}`;
      }),
    );
    expect(broken).toEqual([]);
  });
});
