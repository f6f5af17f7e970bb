<!-- Picks nodes on the map: by lasso, by a click, or by area. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { NetworkChart, NetworkNode } from '../../analysis/charts/chart.ts';
  import { possibleLayouts } from '../../analysis/charts/network.ts';
  import { groupedByArea } from '../../analysis/data/levels.ts';
  import { listed } from '../../analysis/wording.ts';
  import ChartView from '../charts/ChartView.svelte';
  import Dialog from '../controls/Dialog.svelte';

  interface Props {
    title: string;
    nodes: NetworkNode[];
    /** Names of nodes and of areas. */
    value: readonly string[];
    onchange(value: string[]): void;
    onclose(): void;
  }

  const { title, nodes: given, value, onchange, onclose }: Props = $props();
  const nodes = $derived(groupedByArea(given));
  const areas = $derived([...new Set(nodes.flatMap(({ area }) => area ?? []))]);
  const inArea = (wanted: string): string[] =>
    nodes.filter(({ area }) => area === wanted).map(({ name }) => name);
  let picked = $state.raw(
    untrack(() =>
      given
        .filter(({ name, area }) => value.some((item) => item === name || item === area))
        .map(({ name }) => name),
    ),
  );
  const wholeAreas = $derived(areas.filter((area) => inArea(area).every((name) => picked.includes(name))));
  const items = $derived([
    ...wholeAreas,
    ...nodes
      .filter(({ name, area }) => picked.includes(name) && !wholeAreas.some((whole) => whole === area))
      .map(({ name }) => name),
  ]);
  const chart: NetworkChart = $derived({
    kind: 'network',
    id: 'lasso',
    scope: 'result',
    title: 'Map to pick from',
    layout: possibleLayouts(nodes)[0],
    nodes,
    edges: [],
    directed: false,
    weightLabel: '',
    signs: ['', ''],
    picked: null,
    shading: {
      label: 'picked',
      values: nodes.map(({ name }) => Number(picked.includes(name))),
      key: 'Draw around nodes to add them. Click one to add or remove it.',
    },
  });

  function set(names: string[], wanted: boolean): void {
    picked = [...picked.filter((name) => !names.includes(name)), ...(wanted ? names : [])];
  }

  function use(): void {
    onchange(items);
    onclose();
  }
</script>

<Dialog {title} width={760} {onclose}>
  <div class="row">
    {#each areas as area (area)}
      <label class="row">
        <input
          type="checkbox"
          checked={wholeAreas.includes(area)}
          onchange={(event) => set(inArea(area), event.currentTarget.checked)}
        />{area}
      </label>
    {/each}
    <span class="grow"></span>
    <button class="link" onclick={() => (picked = [])}>Clear</button>
  </div>
  <div class="map">
    <ChartView
      {chart}
      onhit={({ unit }) => unit !== undefined && set([unit], !picked.includes(unit))}
      onlasso={(inside) =>
        set(
          inside.map((node) => nodes[node].name),
          true,
        )}
    />
  </div>
  <p aria-live="polite">
    {items.length > 0 ? `Picked: ${listed(items, 12)}.` : 'With nothing picked, any node will do.'}
  </p>
  {#snippet actions()}<button class="button primary" onclick={use}>Use these</button>{/snippet}
</Dialog>

<style>
  .map {
    display: flex;
    flex: none;
    height: 420px;
  }
  .row {
    flex-wrap: wrap;
  }
</style>
