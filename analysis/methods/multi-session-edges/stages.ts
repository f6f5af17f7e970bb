/** The stages and levels that the user listed. */
import { parseDuration } from '../../contract/parameters.ts';
import type { Span } from '../../data/intervals.ts';
import type { Slice } from '../../data/slice.ts';
import { EDGE_TOLERANCE } from '../../data/times.ts';
import { UsageError } from '../../errors.ts';
import { duration } from '../../wording.ts';

export interface Stage {
  name: string;
  /** From the aligning event. */
  span: Span;
}

export const middleOf = ({ span }: Stage): number => (span[0] + span[1]) / 2;

/** In order of time. */
export function parseStages(items: readonly string[], slices: readonly Slice[]): Stage[] {
  const stages = items.map((item): Stage => {
    const [, name = '', from = '', to = ''] = /^(.+)=([^:]+):([^:]+)$/.exec(item) ?? [];
    const span: Span = [parseDuration(from), parseDuration(to)];
    if (!(span[1] > span[0]))
      throw new UsageError(
        `Write a stage as NAME=FROM:TO, ending after it starts, not as "${item}".`,
        'stages',
      );
    for (const { session, window } of slices) {
      if (!window) throw new UsageError(`${session} has no trials to divide into stages.`, 'stages');
      if (span[0] >= window[0] - EDGE_TOLERANCE && span[1] <= window[1] + EDGE_TOLERANCE) continue;
      throw new UsageError(
        `The stage "${name}" runs outside the window of ${session}, which is from ${window.map(duration).join(' to ')}.`,
        'stages',
      );
    }
    return { name: name.trim(), span };
  });
  if (new Set(stages.map(({ name }) => name)).size < stages.length)
    throw new UsageError('Give each stage a name of its own.', 'stages');
  return stages.sort((a, b) => middleOf(a) - middleOf(b));
}

/** Ascending. */
export function parseLevels(items: readonly string[]): number[] {
  const wrong = items.find((item) => !(Number(item) >= 0 && Number(item) < 1));
  if (wrong !== undefined)
    throw new UsageError(`A level is a partial correlation from 0 up to 1, not "${wrong}".`, 'levels');
  return [...new Set(items.map(Number))].sort((a, b) => a - b);
}
