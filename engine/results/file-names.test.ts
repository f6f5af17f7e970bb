import fc from 'fast-check';
import { expect, it } from 'vitest';
import { distinctStems, safeName } from './file-names.ts';

it('makes a name that no system takes for a path, a switch or a device', () => {
  expect(['../x', 'CON', '-rf', '神経 1', 'a"; b', ''].map(safeName)).toEqual([
    '__x',
    '_CON',
    '_rf',
    '神経 1',
    'a_ b',
    '_',
  ]);
  fc.assert(
    fc.property(fc.string({ unit: 'binary', maxLength: 300 }), (text) => {
      expect(safeName(text)).not.toMatch(/[/\\:*?"<>|\p{Cc}]|^[.-]|^$/u);
      expect(Buffer.byteLength(safeName(text))).toBeLessThanOrEqual(61);
    }),
    { seed: 1 },
  );
});

it('never gives two charts one file', () => {
  const stemOf = distinctStems();
  expect(['a/b', 'a:b', 'A_B'].map((unit) => stemOf(['ks', unit]))).toEqual([
    'ks-a_b',
    'ks-a_b-2',
    'ks-A_B-3',
  ]);
});
