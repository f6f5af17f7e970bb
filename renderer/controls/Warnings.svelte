<script lang="ts">
  const { warnings, most = 2 }: { warnings: string[]; most?: number } = $props();
  let unfolded = $state(false);
  const shown = $derived(unfolded ? warnings : warnings.slice(0, most));
</script>

{#if warnings.length > 0}
  <ul aria-label="Warnings">
    {#each shown as warning, index (index)}
      <li>
        {warning}
        {#if index === shown.length - 1 && warnings.length > most}
          <button class="link" onclick={() => (unfolded = !unfolded)}>
            {unfolded ? 'Show fewer' : `Show ${warnings.length - most} more`}
          </button>
        {/if}
      </li>
    {/each}
  </ul>
{/if}

<style>
  ul {
    display: grid;
    gap: 4px;
    padding: 6px 10px;
    border: 1px solid var(--warning-edge);
    border-radius: 6px;
    background: var(--warning);
    overflow-wrap: anywhere;
  }
</style>
