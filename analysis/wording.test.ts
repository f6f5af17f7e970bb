import { expect, it } from 'vitest';
import { allNamed, inGroup, namedInGroups } from './wording.ts';

it('gives a noun to names that would read as counts, and to no others', () => {
  expect(allNamed('unit', ['30'])).toBe('unit 30');
  expect(allNamed('channel', ['4', '5', '9'], 2)).toBe('channels 4, 5 and 1 more');
  expect(allNamed('unit', ['u4', 'u5'])).toBe('u4 and u5');
  expect(inGroup('All units', '0')).toBe('All units (group 0)');
  expect(inGroup('All units', 'left')).toBe('All units (left)');
});

it('names a unit once, however many groups something holds in', () => {
  const cases = [
    { unit: '4', group: 'left' },
    { unit: '5', group: 'left' },
    { unit: '5', group: 'right' },
  ];
  expect(namedInGroups('unit', cases)).toBe('unit 4 (left) and unit 5 (2 groups)');
});
