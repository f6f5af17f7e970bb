<script lang="ts">
  interface Props {
    label: string;
    /** Each value with its text. */
    options: [value: string, text: string][];
    value: string;
    onchange(value: string): void;
    help?: string;
    /** Set in a toolbar, with the label beside it. */
    inline?: boolean;
  }

  const { label, options, value, onchange, help, inline = false }: Props = $props();
  const id = $props.id();
</script>

<div class:inline title={help}>
  <label for={id}>{label}</label>
  <select {id} {value} onchange={(event) => onchange(event.currentTarget.value)}>
    {#each options as [option, text], index (index)}<option value={option}>{text}</option>{/each}
  </select>
</div>

<style>
  div {
    display: grid;
    gap: 3px;
  }
  .inline {
    grid-template-columns: auto minmax(0, 180px);
    align-items: center;
    gap: 6px;
    color: var(--soft);
  }
  .inline select {
    width: auto;
    color: var(--ink);
  }
</style>
