<script lang="ts" module>
  /** A string is a heading. */
  export type MenuItem = string | { label: string; run(): unknown };
</script>

<script lang="ts">
  import { DropdownMenu } from 'bits-ui';
  import type { Snippet } from 'svelte';

  interface Props {
    items: MenuItem[];
    /** The trigger's class. */
    look: string;
    /** For a trigger with no text. */
    label?: string;
    align?: 'start' | 'end';
    children: Snippet;
  }

  const { items, look, label, align = 'end', children }: Props = $props();
</script>

<DropdownMenu.Root>
  <DropdownMenu.Trigger class={look} aria-label={label} title={label}>
    {@render children()}
  </DropdownMenu.Trigger>
  <DropdownMenu.Portal>
    <DropdownMenu.Content class="menu card" {align} sideOffset={4} preventScroll={false}>
      {#each items as item, index (index)}
        {#if typeof item === 'string'}
          <div class="caps heading" role="presentation">{item}</div>
        {:else}
          <DropdownMenu.Item class="item" onSelect={item.run}>
            <span class="cut">{item.label}</span>
          </DropdownMenu.Item>
        {/if}
      {/each}
    </DropdownMenu.Content>
  </DropdownMenu.Portal>
</DropdownMenu.Root>

<style>
  :global(.menu) {
    z-index: 5;
    min-width: 180px;
    max-width: 380px;
    max-height: var(--bits-dropdown-menu-content-available-height);
    overflow: auto;
    padding: 4px;
    outline: none;
    box-shadow: var(--shadow);
    cursor: pointer;
  }
  :global(.menu [data-highlighted]) {
    outline: none;
    background: var(--picked);
  }
  .heading {
    padding: 8px 8px 2px;
    cursor: default;
  }
</style>
