import { crc32 } from 'node:zlib';
import { renderAsync } from '@resvg/resvg-js';
import { MILLIMETRES_PER_PIXEL } from '../page.ts';
import type { Scene } from '../scene.ts';
import { LIGHT } from '../theme.ts';
import { BOLD, fallbackFor, REGULAR } from './fonts.ts';
import { toSvg } from './svg.ts';

const DOTS_PER_INCH = 600;
/** The signature and the header chunk. */
const HEADER_BYTES = 33;

/** Adds the pHYs chunk, from which journals and layout programs read the printed size. */
function withResolution(png: Buffer): Buffer {
  const chunk = Buffer.alloc(21);
  chunk.writeUInt32BE(9, 0);
  chunk.write('pHYs', 4);
  for (const offset of [8, 12]) chunk.writeUInt32BE(Math.round(DOTS_PER_INCH / 0.0254), offset);
  chunk[16] = 1;
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 17)), 17);
  return Buffer.concat([png.subarray(0, HEADER_BYTES), chunk, png.subarray(HEADER_BYTES)]);
}

export async function toPng(scene: Scene): Promise<Buffer> {
  const svg = toSvg(scene, '', '');
  const fallbacks = [...new Set(svg.match(/[^\0-~]/gu))].flatMap(
    (character) => fallbackFor(character)?.path ?? [],
  );
  const image = await renderAsync(svg, {
    background: LIGHT.background,
    fitTo: { mode: 'width', value: Math.round((scene.width * MILLIMETRES_PER_PIXEL * DOTS_PER_INCH) / 25.4) },
    font: {
      loadSystemFonts: false,
      defaultFontFamily: 'Inter',
      fontFiles: [REGULAR.path, BOLD.path, ...new Set(fallbacks)],
    },
  });
  return withResolution(image.asPng());
}
