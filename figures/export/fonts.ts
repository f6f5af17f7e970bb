/** The bundled font, and the system's fonts for the scripts that it lacks. */
import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { openSync } from 'fontkit';
import type { Font } from 'fontkit';

export interface FontFile {
  path: string;
  /** Its PostScript name, if the file is a collection. */
  member?: string;
}

const { resolve } = createRequire(import.meta.url);

const bundled = (weight: string): FontFile => ({
  path: resolve(`@expo-google-fonts/inter/${weight}/Inter_${weight}.ttf`),
});

export const REGULAR = bundled('400Regular');
export const BOLD = bundled('600SemiBold');

const FONT_FOLDERS = [
  '/usr/share/fonts',
  '/System/Library/Fonts',
  '/Library/Fonts',
  join(process.env.WINDIR ?? 'C:\\Windows', 'Fonts'),
  join(homedir(), '.local/share/fonts'),
];

let inter: Font | undefined;
const fallbacks: { file: FontFile; font: Font }[] = [];
const unmatched = new Set<number>();

/** Regular sans-serif faces first. */
function systemFonts(): string[] {
  const rank = (path: string): number =>
    Number(/bold|italic|oblique|light|black/i.test(path)) * 2 + Number(!/sans|gothic/i.test(path));
  return FONT_FOLDERS.filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
    )
    .filter((path) => /\.(ttf|otf|ttc)$/i.test(path) && !/emoji|lastresort/i.test(path))
    .sort((a, b) => rank(a) - rank(b));
}

function searchSystem(codePoint: number): FontFile | undefined {
  for (const path of systemFonts()) {
    try {
      const opened = openSync(path);
      const font = 'fonts' in opened ? opened.fonts[0] : opened;
      if (!font.hasGlyphForCodePoint(codePoint)) continue;
      const file = { path, member: 'fonts' in opened ? (font.postscriptName ?? undefined) : undefined };
      fallbacks.push({ file, font });
      return file;
    } catch {
      // A font that can't be read is no candidate.
    }
  }
  unmatched.add(codePoint);
  return undefined;
}

/** A system font for a character that the bundled font lacks; undefined if it has it, or no font does. */
export function fallbackFor(character: string): FontFile | undefined {
  const codePoint = character.codePointAt(0) ?? 0;
  inter ??= openSync(REGULAR.path) as Font;
  if (codePoint < 128 || inter.hasGlyphForCodePoint(codePoint) || unmatched.has(codePoint)) return undefined;
  return fallbacks.find(({ font }) => font.hasGlyphForCodePoint(codePoint))?.file ?? searchSystem(codePoint);
}
