/** Two passes over one target's rows with every input: the steady fits, and then the tests of each coefficient. */
import { range } from 'd3-array';
import { weightedLasso } from '../../numerics/lasso.ts';
import { changeEvidence, clearestChange, epochOf, presenceEvidence, splitEpochs, wholeOf } from './epochs.ts';
import type { Epoch, Totals } from './epochs.ts';
import { readRows } from './rows.ts';
import type { Design } from './rows.ts';
import { totalsOf } from './totals.ts';
import { Sums } from './updates.ts';

/** Of one coefficient. Windows and `changeAt` count the cells that have rows; evidence is −ln p. */
export interface Finding {
  /** NaN if the other inputs determine this one. */
  presence: number;
  /** Against a constant, and against a constant share of the target's rate. */
  change: number;
  changeBeyondRate: number;
  whole: Epoch;
  /** If it changes. */
  epochs: Epoch[];
  changeAt: number;
  lasso: number;
  /** The target's: see `Totals`. */
  noise: number;
  persistence: number;
}

/** Only a coefficient whose own p-value is under this can be reported as changing. */
const WORTH_SPLITTING = -Math.log(0.5);

function findingOf(totals: Totals, lasso: number): Finding {
  const [whole, change] = [epochOf(totals, wholeOf(totals)), changeEvidence(totals)];
  const epochs = change >= WORTH_SPLITTING ? splitEpochs(totals) : [whole];
  return {
    presence: Number(totals.information.at(-1)) > 0 ? presenceEvidence(totals) : NaN,
    change,
    changeBeyondRate: changeEvidence(totals, totals.scaled),
    whole,
    epochs,
    changeAt: clearestChange(totals, epochs),
    lasso,
    noise: totals.noise,
    persistence: totals.persistence,
  };
}

/** Eq. 3, with the penalty that noise alone seldom exceeds: σ√(2 ln P) standard errors. */
function batchLasso({ gram, products }: Sums, noise: number): Float64Array {
  const size = products.length;
  const penalties = products.map((_, at) => Math.sqrt(2 * Math.log(size) * noise * gram[at * (size + 1)]));
  return weightedLasso(gram, products, penalties).coefficients;
}

/** By column, as `readRows` counts them. */
export function surveyTarget(design: Design, target: number): Finding[] {
  const size = design.scales.length * design.lags;
  const sums = new Sums(size);
  for (const { inputs, values } of readRows(design, target, range(size))) sums.add(inputs, values);
  const totals = totalsOf(design, target, sums);
  const lasso = batchLasso(sums, totals[0].noise);
  return totals.map((own, at) => findingOf(own, lasso[at]));
}
