<!-- How rasters, histograms and signals are drawn. Analyses don't depend on these. -->
<script lang="ts" module>
  export interface Display {
    bin?: number;
    sort?: string;
    low?: number;
    high?: number;
  }
</script>

<script lang="ts">
  import type { TrialTableSummary } from '../../analysis/data/summary.ts';
  import NumberField from '../controls/NumberField.svelte';
  import Select from '../controls/Select.svelte';

  interface Props {
    display: Display;
    hasTrials: boolean;
    hasSignal: boolean;
    table: TrialTableSummary | undefined;
  }

  let { display = $bindable(), hasTrials, hasSignal, table }: Props = $props();
</script>

{#if hasTrials || hasSignal}<h2 class="caps">Display</h2>{/if}
<div>
  {#if hasTrials}
    <NumberField
      label="Bin width"
      unit="ms"
      placeholder="auto"
      range={[0.01, 1e7]}
      value={display.bin && Number((1000 * display.bin).toPrecision(12))}
      onchange={(ms) => (display = { ...display, bin: ms && ms / 1000 })}
    />
  {/if}
  {#if hasTrials && table}
    <Select
      label="Sort trials by"
      options={[['', 'their order'], ...table.columns.map(({ name }): [string, string] => [name, name])]}
      value={display.sort ?? ''}
      onchange={(sort) => (display = { ...display, sort: sort || undefined })}
    />
  {/if}
  {#each hasSignal ? ([['low', 'Signal above'], ['high', 'Signal below']] as const) : [] as [edge, label] (edge)}
    <NumberField
      {label}
      unit="Hz"
      help="Filters the signal as it is drawn."
      range={[0.1, 1e6]}
      value={display[edge]}
      onchange={(hertz) => (display = { ...display, [edge]: hertz })}
    />
  {/each}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    align-items: start;
    gap: 8px;
  }
  div:empty {
    display: none;
  }
</style>
