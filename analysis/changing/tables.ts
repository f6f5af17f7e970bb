/** What the methods of time-varying networks report alike, so that one view serves them all. */
import { EDGES } from '../contract/standard-tables.ts';
import type { TableSpec } from '../contract/table.ts';

/** One row per ordered pair, over the whole of the time. */
export const CHANGING_EDGES = {
  ...EDGES,
  weight: { type: 'number', help: 'Its weight when it is strongest' },
  significant: { type: 'flag', help: 'Drawn on the map at some time' },
  changes: { type: 'flag', help: 'Whether its weight changes by more than chance. Null unless it is drawn' },
  changeTime: { type: 'number', help: 'When it changes most (s). Null unless it changes' },
} as const satisfies TableSpec;

/** One row per pair, lag and time. A course's rows are consecutive, and all courses of a group have the same times. */
export const COURSES = {
  source: EDGES.source,
  target: EDGES.target,
  group: EDGES.group,
  directed: EDGES.directed,
  lag: { type: 'number', help: 'Delay from source to target (s); zero within a bin' },
  time: { type: 'number', help: 'From the aligning event, or on the recording’s clock (s)' },
  weight: { type: 'number', help: 'Signed strength at that time. Null where the data say nothing' },
  low: { type: 'number', help: 'Lower end of the band' },
  high: { type: 'number', help: 'Upper end of the band' },
  active: { type: 'flag', help: 'Drawn on the map at that time' },
} as const satisfies TableSpec;
