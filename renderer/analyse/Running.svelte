<!-- An analysis under way, with whatever it has ready. -->
<script lang="ts">
  import type { JobState } from '../../engine/api/types.ts';
  import ChartView from '../charts/ChartView.svelte';
  import DataTable from '../controls/DataTable.svelte';
  import { live } from '../state/engine.svelte.ts';

  const { job }: { job: JobState } = $props();
  const MOST_ROWS = 200;
  const preview = $derived(live.preview.job === job.id ? live.preview : undefined);
  const rows = $derived(preview?.rows ?? []);
</script>

<header>
  <h1>{job.title}</h1>
  <p class="soft" role="status">{job.stage || 'Starting'}…</p>
</header>
<progress aria-label="Progress" value={job.share}></progress>
{#if preview?.summary}<p>{preview.summary}</p>{/if}
{#if preview?.charts}
  <div class="charts">
    {#each preview.charts as chart (chart.id)}
      <section class="card stack">
        <h2>{chart.title}</h2>
        <ChartView {chart} />
      </section>
    {/each}
  </div>
{/if}
{#if rows.length > 0}
  <DataTable
    label="Finished so far"
    columns={Object.keys(rows[0])}
    rows={rows.slice(-MOST_ROWS).map(Object.values).reverse()}
  />
{/if}

<style>
  progress {
    width: 100%;
    accent-color: var(--accent);
  }
  .charts {
    display: grid;
    grid-auto-columns: minmax(0, 1fr);
    grid-auto-flow: column;
    gap: 12px;
    height: 400px;
  }
  section {
    padding: 10px 12px;
  }
  h2 {
    font-size: 13px;
    font-weight: 600;
  }
</style>
