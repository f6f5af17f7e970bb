<!-- What a paper needs in order to report and reproduce the result. -->
<script lang="ts">
  import type { ResultDetails, ResultEntry } from '../../engine/api/types.ts';
  import { attempt, notify } from '../state/notices.svelte.ts';

  interface Props {
    entry: ResultEntry;
    details: ResultDetails;
    citation: string | undefined;
  }

  const { entry, details, citation = '' }: Props = $props();
  const parts = $derived(
    Object.entries({ 'Methods paragraph': details.methods, Reference: citation, Command: details.command }),
  );

  async function copy(text: string): Promise<void> {
    await navigator.clipboard.writeText(text);
    notify({ text: 'Copied.' });
  }
</script>

{#each parts as [heading, text] (heading)}
  <section class="card" aria-label={heading}>
    <div class="row">
      <h2 class="caps grow">{heading}</h2>
      <button class="link" onclick={() => attempt(() => copy(text))}>Copy</button>
    </div>
    <p class:code={heading === 'Command'}>{text}</p>
  </section>
{/each}
<p class="soft">{entry.name}, run on {new Date(entry.created).toLocaleString()}.</p>

<style>
  section {
    display: grid;
    gap: 6px;
    padding: 12px 16px;
  }
  p {
    overflow-wrap: anywhere;
  }
  .code {
    font:
      12px/1.6 ui-monospace,
      Menlo,
      Consolas,
      monospace;
  }
</style>
