<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import type { Snippet } from 'svelte';
  import type { Chart } from '../../analysis/charts/chart.ts';
  import type { Span } from '../../analysis/data/intervals.ts';
  import type { ChartRequest, Format } from '../../engine/api/types.ts';
  import Menu from '../controls/Menu.svelte';
  import { useChoices } from '../state/choices.svelte.ts';
  import { engine } from '../state/engine.svelte.ts';
  import { save } from '../state/notices.svelte.ts';
  import ChartView from './ChartView.svelte';

  interface Props {
    chart: Chart;
    /** What gave this chart, for the engine to export it. */
    request: ChartRequest;
    onzoom?: (span: Span | undefined) => void;
    /** Controls beside the title. */
    children?: Snippet;
  }

  const { chart, request, onzoom, children }: Props = $props();
  const choices = useChoices();
  const FORMATS: [Format, string][] = [
    ['svg', 'SVG'],
    ['pdf', 'PDF'],
    ['png', 'PNG, 600 dpi'],
    ['csv', 'CSV of what is drawn'],
  ];
  const items = FORMATS.map(([format, label]) => ({
    label,
    run: () => save(engine.exportCharts(request, chart.id, format)),
  }));
</script>

<section class="card" aria-label={chart.title} data-chart={chart.id}>
  <header class="row">
    <h2 class="grow cut" title={chart.title}>{chart.title}</h2>
    {@render children?.()}
    <Menu {items} look="icon" label="Export {chart.title}"><Download size={15} /></Menu>
  </header>
  <ChartView {chart} {onzoom} onhit={(hit) => choices.pickHit(hit)} />
  {#if chart.caption}<p class="soft">{chart.caption}</p>{/if}
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    gap: 6px;
    min-width: 0;
    height: 100%;
    padding: 8px 12px 10px;
  }
  h2 {
    font-size: 13px;
    font-weight: 600;
  }
  p {
    font-size: 11.5px;
    line-height: 1.35;
  }
</style>
