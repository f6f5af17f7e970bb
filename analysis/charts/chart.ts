/**
 * Charts as plain JSON. An analysis says what to show; `figures/` decides how it looks, on screen and on paper.
 * Projects store the charts of figures, so add optional keys, and never alter what one means.
 */
import type { Span } from '../data/intervals.ts';
import type { Position } from '../data/session.ts';

/** A colour by its meaning, or by its place in the palette for conditions and estimators. */
export type Tone =
  'ink' | 'muted' | 'excitation' | 'inhibition' | 'poisson' | 'inhomogeneous-poisson' | 'hawkes' | number;

export interface Axis {
  /** With its unit, as in "Lag (ms)". */
  label: string;
  /** By default, a round range that holds the data. */
  domain?: Span;
  /** A user's own ends, which replace those of the range. */
  limits?: [low: number | null, high: number | null];
  /** The default range reaches zero. */
  fromZero?: boolean;
  log?: boolean;
  /** It counts things, so only whole numbers get ticks. */
  whole?: boolean;
  /** Names for the positions 0, 1, 2, …, in place of numbers. */
  categories?: string[];
}

interface Styled {
  tone: Tone;
  /** Puts the layer in the legend. */
  label?: string;
  /** A second line under the label, such as a p-value. */
  note?: string;
}

/** A value that is not finite breaks a line or band, and hides a point but not its whisker. */
export type Layer = Styled &
  (
    | { mark: 'line'; x: number[]; y: number[]; dashed?: boolean }
    | { mark: 'band'; x: number[]; low: number[]; high: number[] }
    /** `edges` has one more entry than `y`. `steps` draws the outline of what `bars` fills. */
    | { mark: 'bars' | 'steps'; edges: number[]; y: number[] }
    | { mark: 'points'; x: number[]; y: number[]; low?: number[]; high?: number[] }
    /** A dashed line across the plot, at a value of the named axis. */
    | { mark: 'rule'; axis: 'x' | 'y'; at: number }
  );

interface Titled {
  /** Names the exported file. Unique in its result, and the same whatever the focus. */
  id: string;
  title: string;
  /** What the chart is about. The command line exports a `unit` chart once for each unit, and so on. */
  scope: 'result' | 'group' | 'unit' | 'unit-and-group' | 'pair';
  /** How to read it, in a sentence. */
  caption?: string;
}

/** Layers are drawn in order. */
export interface PlotChart extends Titled {
  kind: 'plot';
  x: Axis;
  y: Axis;
  layers: Layer[];
  square?: boolean;
}

/** A value that is not finite breaks the line. */
export interface Trace {
  times: number[];
  values: number[];
}

export type RasterSpikes =
  /** In place of spikes: a continuous signal in each row, and the unit of its values. */
  | { as: 'traces'; traces: Trace[]; units: string[] }
  | { as: 'ticks'; times: number[]; rows: number[] }
  /** Too many to draw singly: `levels` is the base64 of a byte for `columns` cells in each of `rows`, top row first. They cover `span`, or else the axis. */
  | { as: 'density'; columns: number; rows: number; levels: string; span?: Span };

/** Rows count down from the top. */
export interface RasterChart extends Titled {
  kind: 'raster';
  x: Axis & { domain: Span };
  rowLabel: string;
  rowCount: number;
  /** Given when each row is a unit. */
  units?: string[];
  /** Runs of rows, such as conditions or areas. `to` is exclusive. */
  blocks: { label: string; from: number; to: number; tone: Tone }[];
  spikes: RasterSpikes;
  /** Time that was not observed; in every row if `row` is null. */
  gaps: { row: number | null; span: Span }[];
  /** Trials, drawn as a strip over the raster. */
  trials?: { span: Span; tone: Tone; label: string }[];
  /** Behind the spikes: the spans of each row that are in some state. */
  ribbons?: { label: string; tone: Tone; spans: { row: number; span: Span }[] }[];
  /** Events, each series in a lane over the raster. */
  events?: { label: string; times: number[] }[];
  /** One time in each row, or null, such as the event that the trials are sorted by. */
  marks?: { label: string; times: (number | null)[] };
  /** Keeps fixed margins, so that its time axis lines up with that of the chart above or below. */
  stacked?: boolean;
  /** Where to mark the aligning event. */
  zero?: number;
  /** The moment that a map beside it shows. */
  cursor?: number;
  /** A plot under the raster, on the same time axis. */
  below?: { y: Axis; layers: Layer[] };
}

export interface NetworkNode {
  name: string;
  area: string | null;
  position: Position | null;
}

export type NetworkLayout = 'positions' | 'areas' | 'circle';

/** The reported edges, by index into `nodes`. */
interface Graph {
  nodes: NetworkNode[];
  edges: {
    source: number;
    target: number;
    weight: number;
    kind?: number;
    dashed?: boolean;
    /** Written on the edge, where the map has room. */
    label?: string;
    /** Has no end, though the graph is directed. */
    undirected?: boolean;
  }[];
  directed: boolean;
  /** What `weight` measures, with its unit. */
  weightLabel: string;
  /** What a positive and a negative weight are called. */
  signs: [positive: string, negative: string];
  /** The pair in focus. */
  picked: [source: number, target: number] | null;
}

export interface NetworkChart extends Titled, Graph {
  kind: 'network';
  layout: NetworkLayout;
  /** Colours each edge by its `kind`, an index into these, in place of its sign. */
  kinds?: { label: string; tone: Tone }[];
  /** Follows the key, to say what labels or dashes mean. */
  remark?: string;
  /** Shades each node by a value from 0 up, and takes the place of the key to the edges. */
  shading?: { label: string; values: number[]; key: string };
  /** The size that gets the widest line, so that several maps share a scale. By default the largest. */
  most?: number;
  /** The most edges that any of those maps has, since lines are thinner in a crowd. */
  crowd?: number;
  /** For one moment of a network that changes: all that can be shown, and the place of this one among them. */
  moments?: { times: number[]; at: number; label: string };
}

/** Maps of the same nodes side by side, on one scale. */
export interface StripChart extends Titled, Omit<Graph, 'edges' | 'picked'> {
  kind: 'strip';
  layout: NetworkLayout;
  frames: { label: string; edges: Graph['edges'] }[];
  remark?: string;
}

export interface MatrixChart extends Titled, Graph {
  kind: 'matrix';
  /** What the nodes are, where they are not units. */
  nodeLabel?: string;
  /** The size that gets the fullest colour, so that several matrices share a scale. By default the largest. */
  most?: number;
  /** No weight can be negative, so the scale starts at zero. */
  unsigned?: boolean;
}

/** A small table of judgements, one row a unit. */
export interface GridChart extends Titled {
  kind: 'grid';
  units: string[];
  /** What the rows are, where they are not units. */
  rowLabel?: string;
  columns: string[];
  /** By unit, then column. */
  cells: { text: string; state: 'pass' | 'fail' | 'none' }[][];
  /** What `pass` and `fail` are called. */
  states: [pass: string, fail: string];
}

/** Equal cells over two axes. */
export interface HeatChart extends Titled {
  kind: 'heat';
  x: Axis & { domain: Span };
  /** Rows go up the axis, or down the page where they are `units`. */
  y: (Axis & { domain: Span }) | { label: string; units: string[] };
  columns: number;
  /** Row by row. Null where there is no value. */
  values: (number | null)[];
  /** What the values are, with their unit. */
  valueLabel: string;
  /** Values lie on both sides of zero, and the sign matters. */
  signed?: boolean;
  /** The size that gets the fullest colour. By default the largest. */
  most?: number;
  /** Where to mark the aligning event. */
  zero?: number;
  /** The moment that a map beside it shows. */
  cursor?: number;
  /** Where the rows are pairs: the units of each. */
  pairs?: [source: string, target: string][];
}

export type Chart = HeatChart | PlotChart | RasterChart | NetworkChart | StripChart | MatrixChart | GridChart;

/** Of the line that marks the moment on a map. It is neither sign's colour. */
export const CURSOR_TONE: Tone = 2;
