import { inflateSync } from 'node:zlib';
import { decode } from 'fast-png';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import type { Axis, Chart, NetworkChart, PlotChart, RasterSpikes } from '../../analysis/charts/chart.ts';
import { ticksOf } from '../draw/axes.ts';
import { drawChart } from '../draw/chart.ts';
import { plotLayout } from '../draw/plot.ts';
import { textWidth } from '../draw/text.ts';
import { LIGHT } from '../theme.ts';
import { chartCsv, tableCsv } from './csv.ts';
import { renderFigure } from './figure.ts';

const HOSTILE = ['=1+1', '<b>x</b>', 'a"; DROP', '../x', '神経 1'];

const correlogram: PlotChart = {
  kind: 'plot',
  id: 'pair',
  title: 'Pair',
  scope: 'pair',
  x: { label: 'Lag (ms)' },
  y: { label: 'Count' },
  layers: [{ mark: 'bars', tone: 'excitation', label: 'counts', edges: [-2, 0, 2], y: [3, 10] }],
};

const network: NetworkChart = {
  kind: 'network',
  id: 'map',
  title: 'Map',
  scope: 'group',
  layout: 'circle',
  nodes: HOSTILE.map((name, index) => ({
    name,
    area: index < 2 ? 'A' : 'B',
    position: { x: 400 * index, y: 400 * (index % 2), z: null },
  })),
  edges: [
    { source: 0, target: 3, weight: 0.5 },
    { source: 4, target: 1, weight: -0.2 },
  ],
  directed: true,
  weightLabel: 'weight',
  signs: ['excites', 'inhibits'],
  picked: null,
};

const svgTexts = async (chart: Chart) =>
  [...String(await renderFigure([chart], 'svg')).matchAll(/<text[^>]*>([^<]*)<\/text>/g)].map(([, text]) =>
    text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
  );

describe('exported figures', () => {
  it('keep labels and hostile names as text in SVG', async () => {
    expect(await svgTexts(correlogram)).toContain('Lag (ms)');
    expect(await svgTexts(network)).toEqual(expect.arrayContaining(HOSTILE));
    expect(await svgTexts({ ...network, kind: 'matrix' })).toEqual(expect.arrayContaining(HOSTILE));
  });

  it('map every glyph of a PDF back to its character, so that text can be searched', async () => {
    const pdf = (await renderFigure([correlogram, network], 'pdf')).toString('latin1');
    const streams = [...pdf.matchAll(/stream\n(x\x9c.*?)\nendstream/gs)].map(([, data]) =>
      inflateSync(Buffer.from(data, 'latin1')).toString('latin1'),
    );
    const maps = streams.filter((stream) => stream.includes('begincmap')).join('');
    for (const character of 'Lag(ms)=+<−')
      expect(maps).toContain(`<${character.charCodeAt(0).toString(16).padStart(4, '0')}>`);
    expect(streams.join('')).toContain('/ActualText');
  });

  it('make a PNG one column wide at 600 dpi, with each bar as tall as its value', async () => {
    const { width, height, data, resolution } = decode(await renderFigure([correlogram], 'png'));
    expect(width).toBe(Math.round((89 / 25.4) * 600));
    expect(resolution?.x).toBe(23622);
    const orange = (column: number) =>
      Array.from({ length: height }, (_, row) => 4 * (row * width + column)).filter(
        (at) => data[at] - data[at + 2] > 100,
      ).length;
    expect(orange(Math.round(0.45 * width)) / orange(Math.round(0.8 * width))).toBeCloseTo(0.3, 2);
  });

  it.each<[string, Chart]>([
    ['an empty plot', { ...correlogram, layers: [] }],
    [
      'a flat line with holes',
      { ...correlogram, layers: [{ mark: 'line', tone: 0, x: [0, 1, 2], y: [5, NaN, 5] }] },
    ],
    [
      'a log axis with zeros',
      {
        ...correlogram,
        y: { label: 'p', log: true },
        layers: [{ mark: 'points', tone: 0, x: [0, 1], y: [0, 0.01] }],
      },
    ],
    ['a map with no nodes', { ...network, nodes: [], edges: [] }],
    ['a matrix with no edges', { ...network, kind: 'matrix', edges: [] }],
    ['a map by area', { ...network, layout: 'areas' }],
    [
      'a map of one shank',
      {
        ...network,
        layout: 'positions',
        nodes: network.nodes.map((node, index) => ({
          ...node,
          position: { x: 0, y: 20 * (index >> 1), z: null },
        })),
      },
    ],
  ])('draw %s with finite coordinates', async (_, chart) => {
    expect(String(await renderFigure([chart], 'svg'))).not.toMatch(/NaN|Infinity|undefined/);
  });

  it('give a map on the electrodes its scale bar at any size', () => {
    for (let width = 150; width < 1200; width += 7)
      expect(
        JSON.stringify(drawChart({ ...network, layout: 'positions' }, LIGHT, width, 300).shapes),
      ).toMatch(/"[125]0* µm"/);
  });

  it('give axes that hold all of the data', () => {
    expect(plotLayout(correlogram, LIGHT, 400, 300)).toMatchObject({ x: [-2, 2], y: [0, 10] });
  });

  it('name the source by the row and the target by the column of a matrix', () => {
    const scene = drawChart({ ...network, kind: 'matrix' }, LIGHT, 400, 300);
    const hits = Array.from({ length: 100 * 75 }, (_, index): [number, number] => [
      4 * (index % 100),
      4 * Math.floor(index / 100),
    ]);
    const [excited, inhibited] = ['0.5', '−0.2'].map(
      (weight) => hits.find((point) => scene.hitAt?.(point)?.text.endsWith(`: ${weight}`)) ?? [NaN, NaN],
    );
    expect(scene.hitAt?.(excited as [number, number])?.pair).toEqual(['=1+1', '../x']);
    expect(excited[0]).toBeGreaterThan(inhibited[0]);
    expect(excited[1]).toBeLessThan(inhibited[1]);
  });

  const textsOf = (chart: Chart): string[] =>
    drawChart(chart, LIGHT, 400, 300).shapes.flatMap((shape) => (shape.type === 'text' ? shape.text : []));

  it('show an edge that has no direction in both of its cells, and say when a matrix is empty', () => {
    const edges = [{ source: 0, target: 3, weight: 0.5, undirected: true }];
    const scene = drawChart({ ...network, kind: 'matrix', edges }, LIGHT, 400, 300);
    const hits = Array.from({ length: 40 * 30 }, (_, at) =>
      scene.hitAt?.([10 * (at % 40), 10 * Math.floor(at / 40)]),
    );
    expect(new Set(hits.filter((hit) => hit?.text.endsWith(': 0.5')).map((hit) => hit?.pair?.[0]))).toEqual(
      new Set(['=1+1', '../x']),
    );
    expect(textsOf({ ...network, kind: 'matrix', edges: [] })).toContain('None');
  });

  it('keep only the stronger of two edge labels that would overlap', () => {
    const edges = [
      { source: 0, target: 3, weight: 0.1, label: 'weak' },
      { source: 0, target: 3, weight: -0.5, label: 'strong' },
      { source: 1, target: 2, weight: 0.1, label: 'apart' },
    ];
    const texts = textsOf({ ...network, edges });
    expect(edges.map(({ label }) => texts.includes(label))).toEqual([false, true, true]);
  });

  it('leave room for the whole of each trace’s scale', () => {
    const spikes: RasterSpikes = {
      as: 'traces',
      traces: [{ times: [0, 1], values: [0, 1.3e8] }],
      units: ['µV'],
    };
    const { id, title, scope } = network;
    const rows = { rowLabel: 'Channel', rowCount: 1, units: ['c0'], blocks: [], gaps: [] };
    const chart: Chart = {
      kind: 'raster',
      id,
      title,
      scope,
      x: { label: 'Time (s)', domain: [0, 1] },
      ...rows,
      spikes,
    };
    const scale = drawChart(chart, LIGHT, 400, 300).shapes.find(
      (shape) => shape.type === 'text' && shape.text === '1.3e+8 µV',
    );
    expect(scale?.type === 'text' && scale.x + textWidth(scale.text, scale.size)).toBeLessThanOrEqual(400);
  });

  it('keep the shade of a node that is picked, since it shows a value', () => {
    const shading = { label: 'Own past', key: 'Shade', values: [0, 1, 2, 3, 4] };
    const fills = (picked: NetworkChart['picked']): unknown[] =>
      drawChart({ ...network, shading, picked }, LIGHT, 400, 300).shapes.map(
        (shape) => 'fill' in shape && shape.fill,
      );
    expect(fills([0, 3])).toEqual(fills(null));
  });

  it('tick counts at whole numbers, and powers of ten in one notation', () => {
    const ticks = (axis: Partial<Axis>, domain: [number, number]): string =>
      ticksOf({ label: '', ...axis }, domain, 300, 48)
        .map(({ text }) => text)
        .join(' ');
    expect(ticks({ whole: true }, [0, 2])).toBe('0 1 2');
    expect(ticks({ log: true }, [1e5, 1e8])).toBe('1e5 1e6 1e7 1e8');
    expect(ticks({ log: true }, [0.1, 100])).toBe('0.1 1 10 100');
  });
});

describe('exported tables', () => {
  it('hold the bars as drawn', () => {
    expect(chartCsv(correlogram)).toBe(
      'series,mark,x,x_end,y,low,high\ncounts,bars,-2,0,3,,\ncounts,bars,0,2,10,,\n',
    );
  });

  it('disarm formulas, keep other text and every digit, and leave missing values empty', () => {
    const csv = tableCsv({
      unit: [...HOSTILE, '-5', '@a\nb'],
      weight: Float64Array.of(-0.1, 1 / 3, NaN, 1e-300, 0, 1, 2),
    });
    expect(Papa.parse(csv, { skipEmptyLines: true }).data).toEqual([
      ['unit', 'weight'],
      ["'=1+1", '-0.1'],
      ['<b>x</b>', '0.3333333333333333'],
      ['a"; DROP', ''],
      ['../x', '1e-300'],
      ['神経 1', '0'],
      ['-5', '1'],
      ["'@a\nb", '2'],
    ]);
  });
});
