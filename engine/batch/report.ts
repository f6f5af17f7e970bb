/** A batch as one page that needs no script and no network. */
import { counted } from '../../analysis/wording.ts';
import { element, escaped } from '../../figures/export/xml.ts';
import { VERSION } from '../version.ts';

export interface Line {
  recording: string;
  name: string;
  status: 'done' | 'failed' | 'not run';
  edges: number | null;
  /** Or why it failed. */
  summary: string | null;
  warnings: string[];
  /** Of its files, from the batch's. */
  folder: string | null;
  hasFigure: boolean;
}

const STYLE = `body{max-width:60rem;margin:2rem auto;padding:0 1rem;font:15px/1.5 system-ui,sans-serif;color:#1c2230;background:#fff}
table{border-collapse:collapse}th,td{padding:.3rem 1.2rem .3rem 0;border-bottom:1px solid #d9dde5;text-align:left}
h2{margin-top:2.5rem;border-bottom:1px solid #d9dde5}img{max-width:100%}li{color:#6b4e00}.failed{color:#b3261e}`;

const text = (name: string, content: string, attributes = {}): string =>
  element(name, attributes, escaped(content));
const address = (path: string): string => `./${path.split('/').map(encodeURIComponent).join('/')}`;

export function tally(lines: readonly Line[]): string {
  const recordings = [...Map.groupBy(lines, ({ recording }) => recording).values()];
  const count = (status: Line['status']): number =>
    recordings.filter((own) => own.some((line) => line.status === status)).length;
  const whole = recordings.filter((own) => own.every(({ status }) => status === 'done')).length;
  const rest = [
    count('failed') > 0 && `${count('failed')} had a failure`,
    count('not run') > 0 && `${count('not run')} not run to the end`,
  ];
  return `${[`${whole} of ${counted(recordings.length, 'recording')} done`, ...rest.filter(Boolean)].join('; ')}.`;
}

function section({ name, status, summary, warnings, folder, hasFigure }: Line): string {
  return [
    text('h3', name),
    text(
      'p',
      status === 'not run' ? 'Not run.' : (summary ?? ''),
      status === 'failed' ? { class: 'failed' } : {},
    ),
    warnings.length > 0 && element('ul', {}, warnings.map((warning) => text('li', warning)).join('')),
    folder &&
      hasFigure &&
      element('img', { src: address(`${folder}/figure.svg`), alt: `Charts of ${name}`, loading: 'lazy' }),
    folder && element('p', {}, text('a', 'All of its files', { href: address(`${folder}/`) })),
  ]
    .filter(Boolean)
    .join('\n');
}

export function reportPage(lines: readonly Line[], tables: readonly string[]): string {
  const recordings = [...Map.groupBy(lines, ({ recording }) => recording)];
  const cell = ({ status, edges }: Line): string =>
    text(
      'td',
      edges === null ? status : counted(edges, 'edge'),
      status === 'failed' ? { class: 'failed' } : {},
    );
  const rows = [
    ['Recording', ...recordings[0][1].map(({ name }) => name)].map((heading) => text('th', heading)),
    ...recordings.map(([recording, own], at) => [
      element('td', {}, text('a', recording, { href: `#recording-${at + 1}` })),
      ...own.map(cell),
    ]),
  ];
  return [
    '<!doctype html><html lang="en"><meta charset="utf-8"><title>Spikeweave batch</title>',
    element('style', {}, STYLE),
    text('h1', 'Batch report'),
    text(
      'p',
      `${tally(lines)} Made by Spikeweave ${VERSION}. Error rates hold within each recording, and not across them.`,
    ),
    element('table', {}, rows.map((cells) => element('tr', {}, cells.join(''))).join('\n')),
    element(
      'p',
      {},
      `Across recordings: ${[...tables, 'recipe.json'].map((name) => text('a', name, { href: address(name) })).join(', ')}`,
    ),
    ...recordings.flatMap(([recording, own], at) => [
      text('h2', recording, { id: `recording-${at + 1}` }),
      ...own.map(section),
    ]),
    '</html>\n',
  ].join('\n');
}
