import type { ParameterValue } from '../analysis/contract/parameters.ts';
import type { Reviews } from '../analysis/contract/review.ts';
import type { Selection } from '../analysis/data/select.ts';

/** What is known of a saved result without loading its tables. Plain JSON. */
export interface ResultEntry {
  /** Never used twice in one project. */
  id: number;
  name: string;
  /** ISO 8601, in UTC. */
  created: string;
  analysis: string;
  version: number;
  /** Always names its sessions, so that later imports don't change what it means. */
  selection: Selection;
  parameters: Record<string, ParameterValue>;
  /** Of the parameters that were settled or fitted to the data, what had been asked for. */
  asked: Record<string, ParameterValue>;
  seed: number;
  summary: string;
  warnings: string[];
  /** The state of each session that it was fitted to. */
  revisions: { session: string; revision: number }[];
  /** How its sessions have been changed since. It is stale unless this is empty. */
  changedSince: string[];
  /** Verdicts given by eye, by row of the table `edges`. */
  reviews: Reviews;
  /** The number of rows in each table. */
  tables: Record<string, number>;
}
