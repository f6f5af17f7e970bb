import { expect, it } from 'vitest';
import { EDGES } from '../contract/standard-tables.ts';
import { TableBuilder } from '../contract/table.ts';
import { focusedEdge } from './network.ts';

it('opens on a reported pair, though one that is not reported has a higher score', () => {
  const focused = (reported: boolean[]): number => {
    const edges = new TableBuilder(EDGES);
    for (const [row, score] of [9, 2, 3, 8].entries())
      edges.add({ source: 'a', target: `b${row}`, group: null, score, significant: reported[row] });
    return focusedEdge(edges.finish(), { group: null, unit: 'a', pair: null });
  };
  expect(focused([false, true, true, false])).toBe(2);
  expect(focused([false, false, false, false])).toBe(0);
});
