/** `npm run validate [ANALYSIS]`: runs the full-size checks and writes docs/validation.md. */
import { join } from 'node:path';
import type { Comparison, Validation } from './check.ts';
import { markdownTable, savedSection, tableRows, writePage } from './page.ts';

const introduction = `# Validation

Each analysis against its paper and against simulations with a known truth, at full size. \`npm run validate [ANALYSIS]\`
writes this page; every simulation is seeded, so the figures, apart from times, do not depend on the machine. A miss stays in its table,
with the reason. To add an analysis, add one file to \`test/validation/analyses/\`.`;

const file = 'validation.md';

await writePage<Validation | Comparison>({
  file,
  introduction,
  folder: join(import.meta.dirname, 'analyses'),
  async section(module, name, only) {
    if ('header' in module) {
      const compared = await module.rows(tableRows(savedSection(file, name)), only);
      return [module.method, markdownTable(module.header, compared), module.notes].join('\n\n');
    }
    const { method, checks } = module;
    const rows = [];
    for await (const { what, paper = '', ours, accepted, met, reason = '' } of checks()) {
      const outcome = met ? 'met' : `${met === null ? 'not run' : '**missed**'}. ${reason}`;
      console.log(`${name}: ${what}: ${ours} (${accepted}): ${outcome}`);
      rows.push([what, paper, ours, accepted, outcome]);
    }
    return `${method}\n\n${markdownTable(['Check', 'Paper', 'Ours', 'Accepted', 'Outcome'], rows)}`;
  },
});
