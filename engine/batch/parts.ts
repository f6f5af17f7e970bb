/** A recipe's analyses and figures as the units in which a batch works. */
import { resolveParameters } from '../../analysis/contract/parameters.ts';
import { ANALYSES, findAnalysis } from '../../analysis/methods/index.ts';
import { distinctStems } from '../results/file-names.ts';
import { digest, formatsOf } from './folder.ts';
import type { Batch } from './folder.ts';
import { inputsOf } from './recipe.ts';
import type { Step } from './recipe.ts';

/** An analysis or a figure. Its key changes with anything that would change its files. */
export interface Part {
  name: string;
  stem: string;
  key: string;
}

/** A check reruns another analysis, whose version counts too. */
function versionsOf(step: Step): unknown {
  const { version, parameters } = findAnalysis(step.analysis);
  const subject = resolveParameters(parameters, step.parameters).analysis;
  return [version, ANALYSES.find(({ id }) => id === subject)?.version];
}

export function partsOf(batch: Batch): { steps: Part[]; figures: Part[] } {
  const [{ recipe, dpi }, formats] = [batch, formatsOf(batch).sort()];
  const stemFor = distinctStems();
  for (const taken of ['summary', 'state.json', 'failure.json', 'results.spikeweave']) stemFor([taken]);
  const keyOf = (name: string): string => {
    const step = recipe.analyses.find((own) => own.name === name) as Step;
    return digest([step, versionsOf(step), inputsOf(step).map(keyOf), formats, dpi]);
  };
  return {
    steps: recipe.analyses.map(({ name }) => ({ name, stem: stemFor([name]), key: keyOf(name) })),
    figures: recipe.figures.map((figure) => ({
      name: figure.name,
      stem: stemFor([figure.name]),
      key: digest([figure, figure.panels.map(({ result }) => keyOf(result))]),
    })),
  };
}
