/** Where a fitted graph should not be taken at face value, in sentences. */
import { listed } from '../../wording.ts';
import type { GraphFit } from './select-graph.ts';
import type { Covariate } from './steps.ts';
import type { Rows } from './tables.ts';

/** In standard errors: one-sided 5%. */
export const BEYOND_CHANCE = 1.645;
/** Two units whose rates are this correlated through others could as well have had the edge themselves. */
const INTERCHANGEABLE = 0.7;

export function doubtsAbout(
  fit: GraphFit,
  { edges, steps, units }: Rows,
  freedom: number,
  covariate: Covariate,
): string[] {
  const doubts: string[] = [];
  // Rates alone can correlate two units' counts only through the shares of their variance that are not Poisson.
  const shares = new Map(units.map(({ unit, fano }) => [unit, 1 - 1 / Number(fano)]));
  const tooTight = edges.filter(({ source, target, countCorrelation, significant }) => {
    const most = Math.sqrt(Number(shares.get(source)) * Number(shares.get(target)));
    return significant && Math.abs(Number(countCorrelation)) > most + BEYOND_CHANCE / Math.sqrt(freedom);
  });
  if (tooTight.length > 0) {
    doubts.push(
      `The counts of ${listed(tooTight.map(({ source, target }) => `${source}–${target}`))} are more correlated than varying rates ` +
        'can explain, so their weights are too large. They may share spikes or fire in synchrony: look at their timing.',
    );
  }
  const alike = edges.filter(
    (edge) => !edge.significant && Math.abs(Number(edge.rateCorrelation)) > INTERCHANGEABLE,
  );
  if (alike.length > 0) {
    const names = [...new Set(alike.flatMap(({ source, target }) => [String(source), String(target)]))];
    doubts.push(
      `The rates of ${listed(names)} vary almost as one with those of the units that they are joined to. Trust which ` +
        'units are joined into a group, but not which pairs within it carry the edges.',
    );
  }
  if (fit.wavering > 0) {
    doubts.push(
      'Several graphs fit about equally well, as when many units share one input, so single edges are uncertain. Try fewer units.',
    );
  }
  if (!fit.converged)
    doubts.push(
      'The fit did not converge, so its weights are rough. Try a longer window or a higher lowest rate.',
    );
  if (covariate === 'distance' && !edges.some(({ distance }) => Number.isFinite(distance))) {
    doubts.push(
      'The units have no positions, so the penalty could not depend on distance. A unit table can give them.',
    );
  }
  if (covariate === 'area' && steps[0].step === 'All pairs')
    doubts.push('The units are not in different areas, so all pairs have one penalty.');
  return doubts;
}
