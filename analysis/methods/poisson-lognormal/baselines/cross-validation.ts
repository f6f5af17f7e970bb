/** The graphical lasso, its adaptive form and factor analysis, each tuned by ten-fold cross-validation. */
import type { RunContext } from '../../../contract/analysis.ts';
import { gramOnThreads } from '../../../numerics/dense-on-threads.ts';
import { addGram } from '../../../numerics/dense.ts';
import { graphicalLasso } from '../../../numerics/graphical-lasso.ts';
import type { GraphicalFit } from '../../../numerics/graphical-lasso.ts';
import { invertGram, logDeterminant } from '../../../numerics/inverse.ts';
import type { Random } from '../../../numerics/random.ts';
import { factorCovariance } from './factor-analysis.ts';

const FOLDS = 10;
/** The search stops once this many values in a row have done worse than the best. */
const PATIENCE = 2;

export interface Fold {
  training: Float64Array;
  /** Held-out covariance; null for the fit to all trials, which is carried along. */
  test: Float64Array | null;
  /** Of the penalty, for the adaptive lasso. */
  weights?: Float64Array;
  fit?: GraphicalFit;
}

export interface Candidate {
  size: number;
  kind: 'lasso' | 'factors';
  value: number;
}

/** `data` has one row a trial, and every tenth is held out together. The last fold has all trials. */
export async function makeFolds(
  data: Float64Array,
  size: number,
  threads: Pick<RunContext, 'map'>,
): Promise<Fold[]> {
  const trials = data.length / size;
  const whole = await gramOnThreads(threads, data, size);
  const folds = Array.from({ length: FOLDS }, (_, fold) => {
    const kept = data.filter((_, cell) => Math.floor(cell / size) % FOLDS === fold);
    const [gram, count] = [addGram(new Float64Array(size * size), kept, size, 'columns'), kept.length / size];
    return {
      training: whole.map((entry, cell) => (entry - gram[cell]) / (trials - count)),
      test: gram.map((entry) => entry / count),
    };
  });
  // A unit whose only variation is in the held-out trials would otherwise have no variance.
  for (const { training } of folds)
    for (let cell = 0; cell < training.length; cell += size + 1)
      training[cell] = Math.max(training[cell], 0.01);
  return [...folds, { training: whole.map((entry) => entry / trials), test: null }];
}

/** The loss is minus twice the held-out log-likelihood of a trial. */
export function fitFold(
  { size, kind, value }: Candidate,
  { training, test, weights, fit: start }: Fold,
  random: Random,
): { fit: GraphicalFit; loss: number } {
  let fit: GraphicalFit;
  if (kind === 'lasso') {
    fit = graphicalLasso(
      training,
      training.map((_, cell) => value * (weights?.[cell] ?? 1)),
      size,
      { tolerance: 1e-4, start },
    );
  } else {
    const factored = factorCovariance(training, size, value, random);
    fit = { ...factored, precision: invertGram(factored.covariance, size) };
  }
  const loss = test
    ? test.reduce((sum, entry, cell) => sum + entry * fit.precision[cell], 0) -
      logDeterminant(fit.precision, size)
    : 0;
  return { fit, loss };
}

/** @param values From the simplest model to the richest. */
export async function crossValidate(
  folds: Fold[],
  candidate: Omit<Candidate, 'value'>,
  values: number[],
  map: RunContext['map'],
): Promise<{ value: number; folds: Required<Pick<Fold, 'fit'>>[] }> {
  let best = { rank: 0, loss: Infinity, folds: [] as { fit: GraphicalFit }[] };
  for (let rank = 0, latest = folds; rank < values.length && rank - best.rank <= PATIENCE; rank++) {
    const fits = await map(fitFold, { ...candidate, value: values[rank] }, latest);
    const loss = fits.reduce((sum, fold) => sum + fold.loss, 0);
    // Equal losses mean that no edge has entered yet, so the search has not begun.
    if (rank === 0 || loss <= best.loss) best = { rank, loss, folds: fits };
    latest = folds.map((fold, at) => ({ ...fold, fit: fits[at].fit }));
  }
  return { value: values[best.rank], folds: best.folds };
}
