<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    width: number;
    onclose(): void;
    children: Snippet;
    /** The buttons after Cancel. */
    actions: Snippet;
  }

  const { title, width, onclose, children, actions }: Props = $props();
</script>

<dialog
  class="card"
  aria-label={title}
  style:width="{width}px"
  {onclose}
  {@attach (dialog) => dialog.showModal()}
>
  <h1 class="cut">{title}</h1>
  <div class="body stack">{@render children()}</div>
  <div class="actions row">
    <button class="button" onclick={onclose}>Cancel</button>
    {@render actions()}
  </div>
</dialog>

<style>
  dialog {
    display: flex;
    flex-direction: column;
    padding: 0;
    color: inherit;
    box-shadow: var(--shadow);
  }
  dialog::backdrop {
    background: #10141c66;
  }
  h1 {
    flex: none;
    padding: 16px 20px 10px;
  }
  .body {
    padding: 2px 20px 16px;
    overflow: auto;
  }
  .actions {
    justify-content: flex-end;
    padding: 12px 20px;
    border-top: 1px solid var(--line);
  }
</style>
