import { median, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { observedSegments } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { allPairs } from '../../numerics/covariance.ts';
import { distanceBetween } from '../../pairs/distance.ts';
import { checkRows, controlDiscoveries, countedInGroups, listedPairs, NO_PAIR } from '../../pairs/edges.ts';
import { timeStep } from '../../pairs/lag-bins.ts';
import { neighbourRuns } from '../../pairs/neighbours.ts';
import { hasPair, pairUnits } from '../../pairs/paired-units.ts';
import type { PairedUnits } from '../../pairs/paired-units.ts';
import { reasonNotToShuffle } from '../../surrogates/surrogate.ts';
import { allNamed, duration, percent, rounded } from '../../wording.ts';
import { tileTrain } from './coefficient.ts';
import { TABLES } from './declaration.ts';
import type { Parameters, TilingTables } from './declaration.ts';
import { coefficientsOf, surrogateP } from './tasks.ts';

/** The share of the work that is done after the coefficients, and after a first test with few surrogates. */
const [MEASURING, ROUGH_TESTING] = [0.3, 0.7];
/** The p-value of a pair that no surrogate reached in that test. */
const CLEAR = 0.005;
/** Allows for pairs that did so by chance. */
const MARGIN = 4;
const [FEWEST_SURROGATES, MOST_SURROGATES] = [199, 99_999];
/** Past this share of the time in tiles, the coefficient is a ratio of two small numbers. */
const CROWDED = 0.9;

const canShuffle = (slice: Slice): boolean =>
  reasonNotToShuffle(slice) === null && neighbourRuns(observedSegments(slice, [])) !== null;

async function measure(paired: PairedUnits, { dt }: Parameters, context: RunContext): Promise<number[]> {
  const { units, segments, slice } = paired;
  const trains = units.map(({ spikes }, unit) => tileTrain(spikes, segments[unit], dt));
  const crowded = units.filter((_, unit) => trains[unit].tiled > CROWDED).map(({ name }) => name);
  if (crowded.length > 0) {
    context.warn(
      `Over ${percent(CROWDED)} of the time is within ${duration(dt)} of a spike of ${allNamed('unit', crowded)}, whose coefficients are thus noisy. Try a shorter synchrony window.`,
    );
  }
  if (slice.window)
    context.warn(
      canShuffle(slice)
        ? 'Responses that two units share raise their coefficient. The test allows for that, but the coefficient does not: to take them out, use the analysis “Joint PSTH”, or the shift predictor in “Correlograms”.'
        : 'The trials overlap or are too few to shuffle, so responses that two units share raise their coefficient, and pass the test.',
    );
  const grid = timeStep(slice);
  if (grid > dt / 10)
    context.warn(
      `Spike times lie on a grid of ${duration(grid)}, which biases the coefficients. Try a longer synchrony window.`,
    );
  return (await context.map(coefficientsOf, { paired, trains, dt }, [...units.keys()])).flat();
}

function summarise(
  { weight, significant, group }: TilingTables['edges'],
  { dt, threshold, fdr }: Parameters,
): string {
  const defined = weight.filter((value) => !Number.isNaN(value));
  if (weight.length === 0) return NO_PAIR;
  if (defined.length === 0) return 'No pair has a tiling coefficient; the warnings say why.';
  const passed = significant.filter(Boolean).length;
  return (
    `The median tiling coefficient of ${countedInGroups(defined.length, 'pair', group)} is ${rounded(Number(median(defined)), 2)} at ±${duration(dt)}; ` +
    `${passed || 'none'} ${passed > 1 ? 'reach' : 'reaches'} ±${threshold} at a ${percent(fdr)} false discovery rate.`
  );
}

export async function runTiling(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: TilingTables }> {
  const { dt, threshold, fdr } = parameters;
  const groups = slices
    .map((slice) => pairUnits(slice, 1, context))
    .filter(({ slice, units }) => hasPair(slice, units, context));
  const total = sum(groups, ({ units }) => (units.length * (units.length - 1)) / 2);
  checkRows(total, 'Select fewer units or groups.');
  const weights: number[][] = [];
  for (const [index, paired] of groups.entries()) {
    context.stage('Tiling', (MEASURING * (index + 1)) / groups.length);
    weights.push(await measure(paired, parameters, context));
  }
  const isTested = (weight: number): boolean => Math.abs(weight) >= threshold;
  const tested = groups.map(({ units }, index) =>
    allPairs(units.length).filter((_, pair) => isTested(weights[index][pair])),
  );
  const testAll = async (surrogates: number, from: number, to: number): Promise<number[][]> => {
    const found: number[][] = [];
    for (const [index, paired] of groups.entries()) {
      context.stage('Testing against surrogates', from + ((to - from) * (index + 1)) / groups.length);
      found.push(
        await context.map(
          surrogateP,
          { paired, dt, grid: timeStep(paired.slice), surrogates, canShuffle: canShuffle(paired.slice) },
          tested[index],
        ),
      );
    }
    return found;
  };
  const rough = await testAll(FEWEST_SURROGATES, MEASURING, ROUGH_TESTING);
  // The fewer pairs stand out, the smaller their p-values must be to pass. Then all are tested afresh, with more surrogates.
  const clear = rough.flat().filter((p) => p <= CLEAR).length;
  const wanted = clear > 0 ? Math.min(MOST_SURROGATES, Math.ceil((MARGIN * total) / (fdr * clear))) : 0;
  const pValues = wanted > FEWEST_SURROGATES ? await testAll(wanted, ROUGH_TESTING, 1) : rough;

  const rows = new TableBuilder(TABLES.edges);
  for (const [index, { units, slice }] of groups.entries()) {
    const pairs = allPairs(units.length);
    let next = 0;
    for (const [pair, [a, b]] of pairs.entries()) {
      const weight = weights[index][pair];
      rows.addSome({
        source: units[a].name,
        target: units[b].name,
        group: slice.group,
        directed: false,
        weight,
        score: Math.abs(weight),
        // An untested pair still counts among the tests, or choosing the largest would bias the rest.
        p: isTested(weight) ? pValues[index][next++] : Number.isNaN(weight) ? NaN : 1,
        distance: distanceBetween(units[a], units[b]),
      });
    }
  }
  const edges = controlDiscoveries(rows.finish(), fdr);
  for (const [row, weight] of edges.weight.entries())
    if (!isTested(weight)) edges.p[row] = edges.q[row] = NaN;
  const missing = [...edges.weight.keys()].filter((row) => Number.isNaN(edges.weight[row]));
  if (missing.length > 0) {
    context.warn(
      `There is no coefficient for ${listedPairs(edges, missing)}: while both units were observed, one has no spike or tiles all of the time.`,
    );
  }
  return { summary: summarise(edges, parameters), tables: { edges } };
}
