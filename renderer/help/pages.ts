/** The manual, which is built into the window. Only our own pages come here, and never a user's text. */
import { Marked } from 'marked';

const SOURCES = import.meta.glob<string>('../../docs/**/*.md', { query: '?raw', import: 'default' });

const marked = new Marked();

/** @param page Its path under `docs/`. */
export async function pageHtml(page: string): Promise<string> {
  return marked.parse(await SOURCES[`../../docs/${page}`]());
}
