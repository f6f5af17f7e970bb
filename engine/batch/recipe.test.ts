import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../test/scratch-folder.ts';
import { readRecipe } from './recipe.ts';

function read(text: string) {
  const path = join(scratchFolder(), 'recipe.json');
  writeFileSync(path, text);
  return readRecipe(path);
}

/** Users keep such files. Add to it, and never change what is there. */
const EVERY_KEY = {
  recipe: 1,
  reading: { timeUnit: 'ms', sampleRate: 30_000, trials: 'trials.csv', unitTable: 'units.csv' },
  analyses: [
    {
      name: 'Network',
      analysis: 'pcmci',
      parameters: { bin: null, source: 'auto' },
      selection: {
        sessions: ['day 1'],
        units: ['u1', 'u2'],
        signal: 'lfp',
        channels: ['c1'],
        trials: 'trials',
        align: 'cue',
        window: [-0.5, 1],
        by: 'condition',
        where: ['side=left'],
        within: ['sleep'],
      },
      needsTrials: true,
      seed: 7,
    },
  ],
  figures: [
    {
      name: 'Figure 1',
      width: 89,
      rowHeight: 50,
      columns: 3,
      font: 'tinos',
      fontSize: 8,
      letters: 'upper',
      panels: [
        {
          result: 'Network',
          chart: 'map',
          layout: 'areas',
          across: 2,
          down: 2,
          title: 'Who leads',
          xLabel: 'x',
          yLabel: 'y',
          xLimits: [0, null],
          yLimits: [null, 1],
        },
      ],
    },
  ],
};

it('reads every key of the first format', () => {
  expect(read(JSON.stringify(EVERY_KEY))).toEqual(EVERY_KEY);
});

it('reads the manual’s example, and fills in the defaults that the manual gives', () => {
  const manual = readFileSync(join(import.meta.dirname, '../../docs/batch.md'), 'utf8');
  expect(read(String(/```json(.*?)```/s.exec(manual)?.[1])).figures).toEqual([
    {
      name: 'Figure 1',
      width: 89,
      rowHeight: 64,
      columns: 1,
      font: 'arimo',
      fontSize: 7,
      letters: 'lower',
      panels: [{ result: 'Network', chart: 'map', layout: 'circle', across: 1, down: 1 }],
    },
  ]);
});
