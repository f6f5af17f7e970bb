import { listed } from '../../../analysis/wording.ts';
import { isNumber, quoted } from './numbers.ts';

/** Labels that differ only in case, spacing or a full stop are often one label typed twice. They are kept apart. */
export function lookalikeNote(column: string, labels: Iterable<string>): string[] {
  const plain = (label: string): string =>
    label
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s+|\.$/g, '');
  const words = [...new Set(labels)].filter((label) => !isNumber(label));
  const alike = [...Map.groupBy(words, plain).values()].filter((group) => group.length > 1);
  if (alike.length === 0) return [];
  return [`Some values of "${column}" look alike but were kept apart: ${listed(alike.flat().map(quoted))}.`];
}
