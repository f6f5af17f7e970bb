/** What can make a selected graph mislead. */
import { range } from 'd3-array';
import { correlationOf } from '../numerics/covariance.ts';
import { hermitianEigen } from '../numerics/hermitian.ts';
import { warnAbout } from '../wording.ts';

/** An eigenvalue of the correlations under this is a sum of series that hardly varies. */
const NEARLY_NONE = 1e-3;

/** Names the series of which some sum is nearly constant, as after a common-average reference or a bridge between contacts. */
export function collinearWarning(
  covariance: Float64Array,
  names: readonly string[],
  samples: number,
): string | false {
  const size = names.length;
  if (samples <= 2 * size) return false;
  const { values, real } = hermitianEigen(correlationOf(covariance, size), size);
  const flat = range(size).filter((rank) => values[rank] < NEARLY_NONE);
  return warnAbout(
    names.filter((_, at) => flat.some((rank) => real[rank * size + at] ** 2 > 0.25 / size)),
    (list) =>
      `${list} are collinear: some sum of them is nearly constant, as after a common-average reference. Edges among them are unreliable. Leave one out.`,
  );
}
