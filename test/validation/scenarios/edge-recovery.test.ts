import { expect, it } from 'vitest';
import { areaUnderCurve, rescaledVolume } from './edge-recovery.ts';

it('scores a perfect ranking 1, a constant one ½, and a mixed one as counted by hand', () => {
  const truth = [-1, 0, 0, 1];
  expect(
    [
      [2, 0, 1, 3],
      [1, 1, 1, 1],
      [1, 0, 2, 2],
    ].map((scores) => areaUnderCurve(scores, truth)),
  ).toEqual([1, 0.5, 2.5 / 4]);
  const volumes = [
    [-1, 0, 0, 1],
    [0, 0, 0, 0],
    [-1, 0, 2, 1],
  ].map((scores) => rescaledVolume(scores, truth));
  expect(volumes).toEqual([1, 0.5, 0.7].map((volume) => expect.closeTo(volume, 12)));
});
