/** `npm run validate [ANALYSIS]`: runs the full-size checks and writes docs/validation.md. */
import { join } from 'node:path';
import type { Validation } from './check.ts';
import { markdownTable, writePage } from './page.ts';

const introduction = `# Validation

Each analysis against its paper and against simulations with a known truth, at full size. \`npm run validate [ANALYSIS]\`
writes this page; every simulation is seeded, so the figures do not depend on the machine. A miss stays in its table,
with the reason. To add an analysis, add one file to \`test/validation/analyses/\`.`;

await writePage<Validation>({
  file: 'validation.md',
  introduction,
  folder: join(import.meta.dirname, 'analyses'),
  async section({ method, checks }, name) {
    const rows = [];
    for await (const { what, paper = '', ours, accepted, met, reason = '' } of checks()) {
      const outcome = met ? 'met' : `${met === null ? 'not run' : '**missed**'}. ${reason}`;
      console.log(`${name}: ${what}: ${ours} (${accepted}): ${outcome}`);
      rows.push([what, paper, ours, accepted, outcome]);
    }
    return `${method}\n\n${markdownTable(['Check', 'Paper', 'Ours', 'Accepted', 'Outcome'], rows)}`;
  },
});
