/** A batch as a Slurm job array, one task for each recording. */
import { join } from 'node:path';
import { joinList } from '../../analysis/contract/parameters.ts';
import { shellWord } from '../results/provenance.ts';
import { replaceFile } from '../write-files.ts';
import type { Batch } from './folder.ts';
import { recipeText } from './recipe.ts';
import { claimFiles } from './shared-files.ts';

const USUAL_CORES = 2;

/** Returns the script's path. Users' names stand only in quoted words, and never in a line that Slurm reads. */
export function writeJobArray(batch: Batch, launcher: readonly string[], cores = USUAL_CORES): string {
  const { recipe, paths, out, formats, dpi } = batch;
  const [script, kept] = [join(out, 'slurm.sh'), join(out, 'recipe.json')];
  const quoted = (words: readonly string[]): string =>
    words.map((word) => shellWord(word, 'linux')).join(' ');
  const flags = [
    '--out',
    out,
    '--format',
    joinList(formats),
    ...(dpi ? ['--dpi', String(dpi)] : []),
    '--no-gather',
  ];
  const lines = [
    '#!/bin/sh',
    '#SBATCH --job-name=spikeweave',
    `#SBATCH --array=1-${paths.length}`,
    `#SBATCH --cpus-per-task=${cores}`,
    'case "$SLURM_ARRAY_TASK_ID" in',
    ...paths.map((path, at) => `  ${at + 1}) recording=${quoted([path])} ;;`),
    '  *) echo "No recording has this task number. Submit the script with sbatch." >&2; exit 2 ;;',
    'esac',
    `exec ${quoted([...launcher, 'batch', kept])} "$recording" ${quoted(flags)} --threads "$SLURM_CPUS_PER_TASK"`,
  ];
  claimFiles(batch, ['slurm.sh']);
  replaceFile(kept, recipeText(recipe));
  replaceFile(script, `${lines.join('\n')}\n`);
  return script;
}
