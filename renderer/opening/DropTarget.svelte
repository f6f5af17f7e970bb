<!-- Files can be dropped anywhere in the window. -->
<script lang="ts">
  import { live } from '../state/engine.svelte.ts';
  import { opening } from '../state/opening.svelte.ts';

  let over = $state(false);

  function hover(event: DragEvent): void {
    over = event.dataTransfer?.types.includes('Files') ?? false;
    if (over) event.preventDefault();
  }

  function drop(event: DragEvent): void {
    over = false;
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    void opening.drop(event.dataTransfer);
  }
</script>

<svelte:window
  ondragover={hover}
  ondragleave={(event) => (over = event.relatedTarget !== null && over)}
  ondrop={drop}
/>

{#if over}<div>{live.project ? `Drop to add to ${live.project.name}` : 'Drop to open'}</div>{/if}

<style>
  div {
    position: fixed;
    inset: 10px;
    z-index: 6;
    display: grid;
    place-items: center;
    border: 2px dashed var(--accent);
    border-radius: 12px;
    background: color-mix(in srgb, var(--picked) 88%, transparent);
    color: var(--accent);
    font-size: 20px;
    font-weight: 600;
    pointer-events: none;
  }
</style>
