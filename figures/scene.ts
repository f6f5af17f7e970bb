/** A drawn chart: shapes that the canvas, SVG and PDF painters all understand. Units are pixels, y runs down. */
import type { Span } from '../analysis/data/intervals.ts';

export type Point = [x: number, y: number];

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface PathShape {
  type: 'path';
  /** SVG path data. */
  d: string;
  fill?: string;
  stroke?: string;
  width?: number;
  dash?: number[];
  opacity?: number;
}

/** `y` is the baseline. */
export interface TextShape {
  type: 'text';
  text: string;
  x: number;
  y: number;
  size: number;
  fill: string;
  anchor?: 'start' | 'middle' | 'end';
  bold?: boolean;
  /** Degrees clockwise around (x, y). */
  rotate?: number;
}

/** One colour at an opacity of 0 to 255 a cell, top row first. */
export interface ImageShape {
  type: 'image';
  box: Box;
  columns: number;
  rows: number;
  levels: Uint8Array;
  fill: string;
}

interface GroupShape {
  type: 'group';
  shapes: Shape[];
  offset?: Point;
  clip?: Box;
}

/** Upright strokes of one length, by their tops: a raster's spikes, of which there can be too many for path data. */
export interface TicksShape {
  type: 'ticks';
  xs: number[];
  tops: number[];
  length: number;
  width: number;
  stroke: string;
}

export type Shape = TicksShape | PathShape | TextShape | ImageShape | GroupShape;

/** What the pointer is over. */
export interface Hit {
  text: string;
  unit?: string;
  pair?: [source: string, target: string];
  /** On a chart that has a cursor. */
  time?: number;
  /** Drawn over the scene meanwhile. */
  overlay?: Shape[];
}

export interface Scene {
  width: number;
  height: number;
  shapes: Shape[];
  hitAt?(point: Point): Hit | undefined;
  /** Where a map's nodes are, in the chart's order. */
  nodes?: Point[];
  /** Where time runs, for zooming. */
  timeline?: { box: Box; domain: Span; label: string };
}

export function contains({ left, top, right, bottom }: Box, [x, y]: Point): boolean {
  return x >= left && x < right && y >= top && y < bottom;
}

/** Whether a closed outline winds around the point an odd number of times. */
export function encloses(outline: readonly Point[], [x, y]: Point): boolean {
  const crossings = outline.filter(([fromX, fromY], corner) => {
    const [toX, toY] = outline[(corner + 1) % outline.length];
    return fromY > y !== toY > y && x < fromX + ((y - fromY) * (toX - fromX)) / (toY - fromY);
  });
  return crossings.length % 2 === 1;
}

/** The image's cells as red, green, blue and alpha bytes. */
export function imageBytes({ levels, fill }: ImageShape): Uint8ClampedArray<ArrayBuffer> {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(fill.slice(at, at + 2), 16));
  const bytes = new Uint8ClampedArray(levels.length * 4);
  for (let cell = 0; cell < levels.length; cell++) {
    bytes[4 * cell] = red;
    bytes[4 * cell + 1] = green;
    bytes[4 * cell + 2] = blue;
    bytes[4 * cell + 3] = levels[cell];
  }
  return bytes;
}
