<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { dismiss, notices } from '../state/notices.svelte.ts';
</script>

<div class="notices stack">
  {#each notices.shown as { id, text, isError, action } (id)}
    <div class="notice card row" class:problem={isError} role={isError ? 'alert' : 'status'}>
      <span class="grow">{text}</span>
      {#if action}
        <button class="link" onclick={() => (dismiss(id), action.run())}>{action.label}</button>
      {/if}
      <button class="icon" aria-label="Dismiss" onclick={() => dismiss(id)}><X size={14} /></button>
    </div>
  {/each}
</div>

<style>
  .notices {
    position: fixed;
    bottom: 46px;
    left: 50%;
    z-index: 4;
    gap: 8px;
    max-width: 620px;
    translate: -50%;
  }
  .notice {
    padding: 8px 8px 8px 14px;
    box-shadow: var(--shadow);
    overflow-wrap: anywhere;
  }
</style>
