<script lang="ts">
  import type { NetworkLayout } from '../../analysis/charts/chart.ts';
  import { possibleLayouts } from '../../analysis/charts/network.ts';
  import type { ChartRequest } from '../../engine/api/types.ts';
  import ChartCard from '../charts/ChartCard.svelte';
  import { engine } from '../state/engine.svelte.ts';
  import { Query } from '../state/query.svelte.ts';

  const { request, onlayout }: { request: ChartRequest; onlayout(layout: NetworkLayout): void } = $props();
  const query = new Query(() => request, engine.charts);
  const LAYOUTS = { positions: 'On the electrodes', areas: 'By area', circle: 'In a circle' };
</script>

{#if query.failure}<p class="problem" role="alert">{query.failure.message}</p>{/if}
<div aria-busy={query.loading}>
  {#each query.value?.charts ?? [] as chart (chart.id)}
    <ChartCard {chart} {request}>
      {#if chart.kind === 'network' && possibleLayouts(chart.nodes).length > 1}
        <select
          aria-label="Layout"
          value={chart.layout}
          onchange={(event) => onlayout(event.currentTarget.value as NetworkLayout)}
        >
          {#each possibleLayouts(chart.nodes) as layout (layout)}<option value={layout}>
              {LAYOUTS[layout]}
            </option>{/each}
        </select>
      {/if}
    </ChartCard>
  {/each}
</div>

<style>
  div {
    display: grid;
    flex: 1 0 auto;
    grid-auto-rows: minmax(330px, 1fr);
    grid-template-columns: repeat(auto-fit, minmax(max(370px, 40%), 1fr));
    gap: 12px;
  }
  select {
    width: auto;
    height: 24px;
    padding: 0 4px;
    font-size: 12px;
  }
</style>
