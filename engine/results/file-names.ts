/** File names made from users' text. */

const LONGEST_PART_BYTES = 60;

/** Safe on every system: no separators, no leading dot or dash, no name that Windows reserves. */
export function safeName(text: string): string {
  const glyphs = [
    ...text
      .normalize('NFC')
      .replace(/[^\p{L}\p{M}\p{N}_.+() -]+/gu, '_')
      .replace(/^[.+ -]+|[. ]+$/g, '_'),
  ].slice(0, LONGEST_PART_BYTES);
  while (Buffer.byteLength(glyphs.join('')) > LONGEST_PART_BYTES) glyphs.pop();
  const name = glyphs.join('');
  return name === '' || /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name) ? `_${name}` : name;
}

export function fileStem(parts: readonly string[]): string {
  return parts.map((part) => safeName(part).replace(/[_ ]* [_ ]*/g, '_')).join('-');
}

/** Gives out stems that differ even on a disk that ignores case. */
export function distinctStems(): (parts: readonly string[]) => string {
  const taken = new Set<string>();
  return (parts) => {
    let stem = fileStem(parts);
    for (let copy = 2; taken.has(stem.toLowerCase()); copy++) stem = `${fileStem(parts)}-${copy}`;
    taken.add(stem.toLowerCase());
    return stem;
  };
}
