<!-- A raster that the engine draws again, in finer detail, for whatever span is dragged. -->
<script lang="ts">
  import type { Span } from '../../analysis/data/intervals.ts';
  import type { ChartRequest } from '../../engine/api/types.ts';
  import ChartCard from '../charts/ChartCard.svelte';
  import Warnings from '../controls/Warnings.svelte';
  import { engine } from '../state/engine.svelte.ts';
  import { Query } from '../state/query.svelte.ts';

  interface Props {
    request: Exclude<ChartRequest, { of: 'result' }>;
    /** Gives the span shown when not zoomed. */
    onspan?: (span: Span) => void;
    /** The span zoomed to, which charts on one time axis share. */
    view?: Span;
  }

  let { request, onspan, view = $bindable() }: Props = $props();
  const query = new Query(() => ({ ...request, view }), engine.charts);
  const chart = $derived(query.value?.charts[0]);

  $effect(() => {
    if (chart?.kind === 'raster' && !view && !query.loading) onspan?.(chart.x.domain);
  });
</script>

<Warnings warnings={query.value?.warnings ?? []} />
{#if chart}
  {@const rows = chart.kind === 'raster' ? chart.rowCount : 0}
  <div style:max-height="{Math.max(240, 130 + 34 * rows)}px">
    <ChartCard {chart} request={{ ...request, view }} onzoom={(span) => (view = span)}>
      {#if view}
        <button class="link" onclick={() => (view = undefined)}>Show all</button>
      {:else}
        <span class="soft">Drag to zoom</span>
      {/if}
    </ChartCard>
  </div>
{:else if query.failure}
  <p class="problem" role="alert">{query.failure.message}</p>
{:else}
  <div class="card"></div>
{/if}

<style>
  div {
    flex: 1 0 0;
    min-height: 240px;
  }
</style>
