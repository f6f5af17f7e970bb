<!-- KS plots, rates and correlograms in uPlot. Drag to zoom, double-click to return. -->
<script lang="ts">
  import uPlot from 'uplot';
  import type { PlotChart } from '../../analysis/charts/chart.ts';
  import { rounded } from '../../analysis/wording.ts';
  import { xLabel, yLabel } from '../../figures/draw/axes.ts';
  import { plotLayout } from '../../figures/draw/plot.ts';
  import SceneCanvas from './SceneCanvas.svelte';
  import { screenTheme } from './theme.svelte.ts';
  import { plotData, plotOptions } from './uplot-options.ts';

  const { chart, width, height }: { chart: PlotChart; width: number; height: number } = $props();
  const theme = $derived(screenTheme());
  const layout = $derived(plotLayout(chart, theme, width, height));
  const words = $derived([
    ...layout.legend,
    ...xLabel(theme, chart.x, layout.box),
    ...yLabel(theme, chart.y, layout.y, layout.box),
  ]);
  let reading = $state('');

  function showReading(plot: uPlot): void {
    const { left = -1, top = -1 } = plot.cursor;
    reading = left < 0 ? '' : `${rounded(plot.posToVal(left, 'x'))}, ${rounded(plot.posToVal(top, 'y'))}`;
  }

  function draw(element: HTMLElement): () => void {
    const options = {
      ...plotOptions(chart, theme, layout, width, height),
      hooks: { setCursor: [showReading] },
    };
    const plot = new uPlot(options, plotData(chart, layout), element);
    return () => plot.destroy();
  }
</script>

<SceneCanvas scene={{ width, height, shapes: words }} />
<div class="plot" {@attach draw}></div>
<span class="soft">{reading}</span>

<style>
  .plot,
  span {
    position: absolute;
  }
  span {
    right: 0;
    bottom: 0;
    font-size: 11px;
    font-variant-numeric: tabular-nums;
  }
  .plot :global(.u-select) {
    background: color-mix(in srgb, var(--accent) 18%, transparent);
  }
</style>
