<script lang="ts">
  import Maximize from '@lucide/svelte/icons/maximize-2';
  import Minimize from '@lucide/svelte/icons/minimize-2';
  import type { NetworkLayout } from '../../analysis/charts/chart.ts';
  import { possibleLayouts } from '../../analysis/charts/network.ts';
  import type { ChartRequest } from '../../engine/api/types.ts';
  import ChartCard from '../charts/ChartCard.svelte';
  import { engine } from '../state/engine.svelte.ts';
  import { Query } from '../state/query.svelte.ts';
  import TimeSlider from './TimeSlider.svelte';

  interface Props {
    request: ChartRequest;
    onlayout(layout: NetworkLayout): void;
    /** Says whether any chart shows one group at a time. */
    ongrouped(grouped: boolean): void;
  }

  const { request, onlayout, ongrouped }: Props = $props();
  const query = new Query(() => request, engine.charts);
  const LAYOUTS = { positions: 'On the electrodes', areas: 'By area', circle: 'In a circle' };
  const MANY_NODES = 150;
  let enlarged = $state<string>();
  const all = $derived(query.value?.charts ?? []);
  const alone = $derived(all.filter(({ id }) => id === enlarged));
  const charts = $derived(alone.length > 0 ? alone : all);
  const moments = $derived(all.find((chart) => chart.kind === 'network')?.moments);

  $effect(() => ongrouped(all.some(({ scope }) => scope !== 'result' && scope !== 'unit')));
</script>

{#if query.failure}<p class="problem" role="alert">{query.failure.message}</p>{/if}
{#if moments && moments.times.length > 1}<TimeSlider {moments} busy={query.loading} />{/if}
<div
  class="charts"
  aria-busy={query.loading}
  class:stacked={charts.length === 2 && charts[0].kind === 'raster'}
>
  {#each charts as chart (chart.id)}
    <div
      class="cell"
      class:large={charts.length > 1 && 'edges' in chart && chart.nodes.length > MANY_NODES}
      class:wide={chart.kind === 'strip'}
    >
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
        {#if alone.length > 0}
          <button
            class="icon"
            aria-label="Show all charts"
            title="Show all charts"
            onclick={() => (enlarged = undefined)}
          >
            <Minimize size={14} />
          </button>
        {:else if all.length > 1}
          <button
            class="icon"
            aria-label="Enlarge {chart.title}"
            title="Enlarge"
            onclick={() => (enlarged = chart.id)}
          >
            <Maximize size={14} />
          </button>
        {/if}
      </ChartCard>
    </div>
  {:else}
    {#if query.value}<p class="soft">
        There is nothing to draw here. The sentence and warnings above say why.
      </p>{/if}
  {/each}
</div>

<style>
  .cell {
    min-width: 0;
  }
  .wide {
    grid-column: 1 / -1;
  }
  .large {
    grid-area: span 2 / 1 / auto / -1;
  }
  .charts {
    display: grid;
    flex: 1 0 auto;
    grid-auto-rows: minmax(315px, 1fr);
    grid-template-columns: repeat(auto-fit, minmax(max(340px, 40%), 1fr));
    gap: 12px;
  }
  .stacked {
    grid-template: minmax(460px, 2fr) / minmax(0, 1fr);
  }
</style>
