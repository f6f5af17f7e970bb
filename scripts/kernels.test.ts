import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compileKernels, KERNELS } from './kernels.ts';

it('keeps the compiled kernels as `npm run kernels` would write them', async () => {
  expect(readFileSync(join(KERNELS, 'compiled.ts'), 'utf8').replaceAll('\r\n', '\n')).toBe(
    await compileKernels(),
  );
});
