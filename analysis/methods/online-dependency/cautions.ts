/** Where the data break what the tests and the filter assume. */
import { counted, memberNoun, warnAbout } from '../../wording.ts';
import type { Parameters } from './declaration.ts';
import type { Fitted } from './tabulate.ts';

/** Of the particles. */
const FEWEST_EFFECTIVE = 0.05;
/** Of the cells. */
const OFTEN = 0.1;
/** With fewer, the tests have no eighths. */
const FEWEST_TIMES = 16;
/** It is 1 to 1.2 where the lags suffice. */
const MOST_PERSISTENCE = 1.5;

function collapsedTargets({ followed, members }: Fitted, particles: number): string[] {
  return [...followed].flatMap(([target, { tracks }]) => {
    const counts = tracks.driftingLasso?.effective.filter(Number.isFinite) ?? [];
    const low = counts.filter((count) => count < Math.max(2, FEWEST_EFFECTIVE * particles));
    return low.length > OFTEN * counts.length ? members[target].name : [];
  });
}

/** The number of trials that share a level, in a group of units that has edges and no gains. */
function trialsToALevel({ design: { series, means, hasGains }, pairs }: Fitted): number {
  const { baseline, stretches } = series;
  const matters =
    means && !hasGains && baseline.shapes.length > 0 && pairs.some(({ significant }) => significant);
  return matters ? Math.round(stretches.length / baseline.blocks) : 0;
}

export function cautions(groups: readonly Fitted[], parameters: Parameters): (string | false)[] {
  const { particles, mostSources } = parameters;
  const noun = memberNoun(parameters);
  const fewest = Math.min(...groups.map(({ coverage }) => coverage.filled.length));
  const sharing = Math.max(...groups.map(trialsToALevel));
  return [
    warnAbout(
      groups.flatMap(({ members, coverage }) =>
        members.flatMap(({ name }, at) => (coverage.silent[at].size > 0 ? name : [])),
      ),
      (list) =>
        `There are long silences in ${list}. Their edges have no weight there, and may jump when the spikes return.`,
      noun,
    ),
    warnAbout(
      groups.flatMap(({ members, pairs }) =>
        pairs.flatMap(({ significant, finding, target }) =>
          significant && finding.persistence > MOST_PERSISTENCE ? members[target].name : [],
        ),
      ),
      (list) =>
        `The lags leave slow changes in ${list}, which can pass for links. Take more lags, or a shorter drift step.`,
      noun,
    ),
    warnAbout(
      groups.flatMap(({ members, pairs, followed }) =>
        pairs.flatMap(({ isShown, target, column }) =>
          isShown && !followed.get(target)?.columns.includes(column) ? members[target].name : [],
        ),
      ),
      (list) =>
        `Only ${mostSources} of the inputs of ${list} were followed by the filter. The weaker ones are drawn by epoch, with no band. Raise the most linked inputs to follow them too.`,
      noun,
    ),
    warnAbout(
      groups.flatMap(({ members, pairs }) =>
        pairs.flatMap(({ score, source }) => (Number.isNaN(score) ? members[source].name : [])),
      ),
      (list) => `The other series determine the past of ${list}, so edges from there could not be tested.`,
      noun,
    ),
    fewest < FEWEST_TIMES &&
      `A course has only ${counted(fewest, 'time')} with data, too few to find or place most changes. Choose a shorter step, narrower bins or more time.`,
    sharing > 1 &&
      `About ${counted(sharing, 'trial')} share one level of the baseline, so a gain that units share from one trial to the next can pass for weak links. Choose narrower bins or a longer window, and the shortest drift step.`,
    warnAbout(
      groups.flatMap((fitted) => collapsedTargets(fitted, particles)),
      (list) =>
        `The particles of ${list} often collapse to a few, so the bands are too narrow. Take more particles, and compare seeds.`,
      noun,
    ),
  ];
}
