/** `npm run kernels`. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileKernels, KERNELS } from './kernels.ts';

writeFileSync(join(KERNELS, 'compiled.ts'), await compileKernels());
