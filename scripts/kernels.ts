import { join } from 'node:path';
import asc from 'assemblyscript/asc';

export const KERNELS = join(import.meta.dirname, '../analysis/numerics/kernels');

/** The kernels as a TypeScript module, so that `analysis/` needs no file system to load them. */
export async function compileKernels(): Promise<string> {
  let binary: Uint8Array | undefined;
  const flags =
    '-O3 --noAssert --runtime stub --enable simd,relaxed-simd,threads --sharedMemory --maximumMemory 32768';
  const { error, stderr } = await asc.main(
    ['assembly/index.ts', '--baseDir', KERNELS, '--outFile', 'kernels.wasm', ...flags.split(' ')],
    {
      writeFile: (_, contents) => void (binary = contents as Uint8Array),
    },
  );
  if (error || !binary) throw new Error(stderr.toString());
  const lines = Buffer.from(binary)
    .toString('base64')
    .replace(/.{1,108}/g, '$&\n');
  return `/** Written by \`npm run kernels\` from \`assembly/\`; a test keeps the two in step. */\nexport const COMPILED = \`\n${lines}\`;\n`;
}
