/** How numbers and lists are written in sentences that a user reads. */

/** "1 unit", "1,200 units". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? singular : plural}`;
}

/** "a, b and c"; past `most` names, "a, b, c and 9 more". */
export function listed(names: readonly string[], most = 6): string {
  const parts = names.length > most ? [...names.slice(0, most), `${names.length - most} more`] : names;
  return parts.length < 2 ? parts.join('') : `${parts.slice(0, -1).join(', ')} and ${parts.at(-1)}`;
}

const isNumber = (name: string): boolean => /^-?\d+(\.\d+)?$/.test(name);

/** A name as it stands in a sentence. A bare number would read as a count, so it gets its noun: "unit 7", but "u7". */
export function named(noun: string, name: string): string {
  return isNumber(name) ? `${noun} ${name}` : name;
}

/** As `named`, for a list: "units 4, 5 and 9". */
export function allNamed(noun: string, names: readonly string[], most?: number): string {
  return `${names.some(isNumber) ? `${noun}${names.length > 1 ? 's' : ''} ` : ''}${listed(names, most)}`;
}

/** "unit 2 to unit 3". */
export function pairPhrase(source: string | null, target: string | null, noun = 'unit'): string {
  return `${named(noun, String(source))} to ${named(noun, String(target))}`;
}

/** What an analysis with these settled parameters runs on. */
export function memberNoun({ source }: { source?: unknown }): 'unit' | 'channel' {
  return source === 'signal' ? 'channel' : 'unit';
}

/** "Connections (left)" or "unit 7 (group 2)"; the text alone where there is no group. */
export function inGroup(text: string, group: string | null): string {
  return group === null ? text : `${text} (${named('group', group)})`;
}

/** Each unit once: "unit 4 (left) and unit 5 (3 groups)". */
export function namedInGroups(
  noun: string,
  cases: readonly { unit: string; group: string | null }[],
): string {
  const byUnit = Map.groupBy(cases, ({ unit }) => unit);
  if (cases.every(({ group }) => group === null)) return allNamed(noun, [...byUnit.keys()]);
  return listed(
    [...byUnit].map(([unit, own]) =>
      own.length > 1
        ? `${named(noun, unit)} (${own.length} groups)`
        : inGroup(named(noun, unit), own[0].group),
    ),
  );
}

/** Rounded to significant digits, with a true minus sign. */
export function rounded(value: number, digits = 3): string {
  return String(Number(value.toPrecision(digits))).replace(/^-/, '−');
}

/** "5 ms" below a second, "1.5 s" from there on. */
export function duration(seconds: number): string {
  return seconds !== 0 && Math.abs(seconds) < 1
    ? `${rounded(seconds * 1000)} ms`
    : `${rounded(seconds, 4)} s`;
}

/** An estimate, with no more digits than it deserves. */
export function roughTime(seconds: number): string {
  if (seconds < 90)
    return `${seconds < 20 ? Math.max(1, Math.round(seconds)) : 5 * Math.round(seconds / 5)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

export function percent(fraction: number): string {
  return `${rounded(fraction * 100)}%`;
}

/** "p = 0.041", or "p < 0.001". */
export function probability(value: number, symbol = 'p'): string {
  return value < 0.001 ? `${symbol} < 0.001` : `${symbol} = ${rounded(value, 2)}`;
}

/** Orders names as people do: u2 before u10. */
export const naturalOrder: (a: string, b: string) => number = new Intl.Collator('en', { numeric: true })
  .compare;

type Sortable = string | number | boolean | null;

/** For sorting a table by a column. Empty cells come last either way. */
export function cellOrder(a: Sortable, b: Sortable, descending: boolean): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  const isText = typeof a === 'string' || typeof b === 'string';
  return (descending ? -1 : 1) * (isText ? naturalOrder(String(a), String(b)) : Number(a) - Number(b));
}

/**
 * A sentence about these names, each given once; false if there are none.
 * @param noun See `named`.
 */
export function warnAbout(
  names: readonly (string | null)[],
  sentence: (list: string) => string,
  noun?: string,
): string | false {
  const distinct = [...new Set(names.map(String))];
  return names.length > 0 && sentence(noun ? allNamed(noun, distinct) : listed(distinct));
}
