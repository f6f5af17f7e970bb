/** `npm run reference`: writes docs/reference.md from the analyses' declarations. */
import { writeFileSync } from 'node:fs';
import { referencePage } from './reference.ts';

writeFileSync(new URL('../docs/reference.md', import.meta.url), referencePage());
