import { expect, it } from 'vitest';
import { benjaminiHochberg } from './multiple-testing.ts';

it('adjusts p-values by the step-up rule, passing over tests not made', () => {
  // Sorted, p × 4 / rank is 0.02, 0.06, 0.0533 and 0.5; the second takes the smaller value after it.
  const adjusted = benjaminiHochberg([0.04, NaN, 0.005, 0.5, 0.03]);
  expect([...adjusted].map((value) => Number(value.toFixed(4)))).toEqual([0.0533, NaN, 0.02, 0.5, 0.0533]);
});
