/** The licences of the packages that Spikeweave runs on. Vite lists those inside the window, in a file of its own. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

interface Locked {
  version: string;
  license?: string;
  dev?: boolean;
}

export function thirdPartyNotices(root: string): string {
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8')) as {
    packages: Record<string, Locked>;
  };
  const shipped = Object.entries(packages).filter(
    ([path, { dev }]) => path !== '' && !dev && existsSync(join(root, path)),
  );
  const notices = shipped.map(([path, { version, license = 'see its files' }]) => {
    const texts = readdirSync(join(root, path), { withFileTypes: true })
      .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
      .map(({ name }) => readFileSync(join(root, path, name), 'utf8').trim());
    return {
      heading: `${path.split('node_modules/').at(-1)} ${version} (${license})`,
      text: texts.join('\n\n'),
    };
  });
  const sections = [...Map.groupBy(notices, ({ text }) => text)].map(
    ([text, own]) => `${own.map(({ heading }) => heading).join('\n')}\n\n${text}`,
  );
  const preface =
    'Spikeweave uses these packages, under their own licences. Those inside its window are in renderer/licences.md.';
  return `${[preface, ...sections].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
