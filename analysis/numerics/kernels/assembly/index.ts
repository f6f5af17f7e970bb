/** AssemblyScript. `npm run kernels` compiles this folder to `../compiled.ts`. */
export { exponentiate } from './exponential';
export { diagonalise, reflectBack, tridiagonalise } from './hermitian';
export { indexSpikes, sortSpikes, tallyLags } from './lags';
export { addCorrelated, shrinkFactor } from './particles';
export { addProduct } from './product';
export { factorUpper, reflect, solveTriangular } from './triangular';
export { addOuter, addScaled, applyMatrix, clip } from './vectors';

/** The first address that the kernels don't use themselves. */
export function firstFree(): i32 {
  return i32(__heap_base);
}
