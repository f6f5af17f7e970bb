import { encode } from 'fast-png';
import { imageBytes } from '../scene.ts';
import type { ImageShape } from '../scene.ts';

const LEAST_HEIGHT = 1200;

/** The image as a PNG. Rows are repeated, since viewers smooth what they enlarge and would blur one unit into the next. */
export function encodeImage(image: ImageShape): Buffer {
  const repeats = Math.ceil(LEAST_HEIGHT / image.rows);
  const bytes = imageBytes(image);
  const line = image.columns * 4;
  const data = new Uint8Array(bytes.length * repeats);
  for (let row = 0; row < image.rows * repeats; row++) {
    const from = Math.floor(row / repeats) * line;
    data.set(bytes.subarray(from, from + line), row * line);
  }
  return Buffer.from(encode({ width: image.columns, height: image.rows * repeats, data, channels: 4 }));
}
