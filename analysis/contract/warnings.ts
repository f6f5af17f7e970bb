/** Passing on an analysis's cautions. */
import type { RunContext } from './analysis.ts';

/** False stands for one that does not apply. */
export function warnAll(context: Pick<RunContext, 'warn'>, warnings: readonly (string | false)[]): void {
  for (const warning of warnings) if (warning) context.warn(warning);
}
