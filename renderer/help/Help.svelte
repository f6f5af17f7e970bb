<script lang="ts">
  import ArrowLeft from '@lucide/svelte/icons/arrow-left';
  import X from '@lucide/svelte/icons/x';
  import { help } from '../state/help.svelte.ts';
  import { anchorOf, follow } from './links.ts';
  import type { Place } from './links.ts';

  const CONTENTS = {
    'tutorial.md': 'Tutorial',
    'choosing.md': 'Which analysis?',
    'window.md': 'The window',
    'formats.md': 'Formats',
    'editing.md': 'Changing a session',
    'exports.md': 'Exports',
    'batch.md': 'Many recordings',
    'command-line.md': 'Command line',
    'reference.md': 'Parameters and tables',
    'validation.md': 'Validation',
    'performance.md': 'Performance',
    'project-file.md': 'Project file',
  };
  const place = $derived(help.trail.at(-1) ?? { page: 'tutorial.md' });
  const load = async ({ page }: Place): Promise<string> => (await import('./pages.ts')).pageHtml(page);
  const html = $derived(load(place));

  /** The window's own address must not change, so links are followed here. */
  function wire(article: HTMLElement): void {
    for (const link of article.querySelectorAll('a'))
      link.onclick = (event) => {
        event.preventDefault();
        help.trail.push(follow(place.page, String(link.getAttribute('href'))));
      };
    const headings = [...article.querySelectorAll('h1, h2, h3, h4')];
    headings.find(({ textContent }) => anchorOf(textContent) === place.anchor)?.scrollIntoView();
  }
</script>

<dialog
  class="card"
  aria-label="Help"
  onclose={() => (help.trail = [])}
  {@attach (dialog) => dialog.showModal()}
>
  <nav aria-label="Pages">
    <div class="row">
      <button
        class="icon"
        aria-label="Back"
        disabled={help.trail.length < 2}
        onclick={() => help.trail.pop()}
      >
        <ArrowLeft size={15} />
      </button>
      <span class="grow"></span>
      <button class="icon" aria-label="Close the help" onclick={() => (help.trail = [])}>
        <X size={15} />
      </button>
    </div>
    {#each Object.entries(CONTENTS) as [page, title] (page)}
      <button class="item" class:picked={page === place.page} onclick={() => help.trail.push({ page })}>
        {title}
      </button>
    {/each}
  </nav>
  {#await html then page}
    {#key page}
      <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
      <!-- eslint-disable-next-line svelte/no-at-html-tags -- the manual's own pages -->
      <article tabindex="0" {@attach wire}>{@html page}</article>
    {/key}
  {/await}
</dialog>

<style>
  dialog {
    display: grid;
    grid-template: minmax(0, 1fr) / 190px minmax(0, 1fr);
    width: min(1100px, 94vw);
    height: 90vh;
    padding: 0;
    color: inherit;
    box-shadow: var(--shadow);
  }
  dialog::backdrop {
    background: #10141c66;
  }
  nav {
    padding: 8px;
    border-right: 1px solid var(--line);
  }
  article {
    padding: 20px 32px;
    overflow: auto;
    font-size: 14px;
    line-height: 1.55;
    user-select: text;
  }
  article :global {
    :is(p, ul, ol, pre, table) {
      margin: 10px 0;
    }
    :is(h2, h3) {
      margin-top: 22px;
      font-size: 16px;
      font-weight: 600;
    }
    :is(ul, ol) {
      padding-left: 22px;
      list-style: revert;
    }
    a {
      color: var(--accent);
    }
    code {
      font-size: 12.5px;
    }
    pre {
      padding: 8px 12px;
      border-radius: 6px;
      background: var(--hover);
      white-space: pre-wrap;
    }
    table {
      border-collapse: collapse;
    }
    :is(th, td) {
      padding: 4px 14px 4px 0;
      border-bottom: 1px solid var(--line);
      text-align: left;
      vertical-align: top;
    }
  }
</style>
