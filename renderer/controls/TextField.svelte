<script lang="ts">
  interface Props {
    label: string;
    value: string;
    /** Called when the user leaves the field or presses Enter. */
    onchange(text: string): void;
    unit?: string;
    placeholder?: string;
    help?: string;
    problem?: string;
  }

  const { label, value, onchange, unit, placeholder, help, problem }: Props = $props();
  const id = $props.id();
</script>

<div class="field" title={help}>
  <label for={id}>{label}</label>
  <input
    {id}
    type="text"
    autocomplete="off"
    spellcheck="false"
    {value}
    {placeholder}
    aria-invalid={problem !== undefined}
    aria-describedby="{id}-unit {id}-problem"
    onchange={(event) => onchange(event.currentTarget.value.trim())}
  />
  <span id="{id}-unit" class="unit soft">{unit}</span>
  {#if problem}<p id="{id}-problem" role="alert">{problem}</p>{/if}
</div>

<style>
  .field {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 3px;
    align-content: start;
  }
  input,
  .unit {
    grid-area: 2 / 1;
  }
  .unit {
    place-self: center end;
    padding-right: 9px;
    pointer-events: none;
  }
  p {
    color: var(--danger);
    font-size: 12px;
  }
</style>
