<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import type { NetworkLayout } from '../../analysis/charts/chart.ts';
  import { CHECKS, subjectOf } from '../../analysis/checks/from-result.ts';
  import { reviewWarnings } from '../../analysis/contract/review.ts';
  import { staleWarnings } from '../../analysis/contract/stale.ts';
  import type { ChartRequest, ResultEntry, ResultFile } from '../../engine/api/types.ts';
  import { pictureItems } from '../charts/export-items.ts';
  import Menu from '../controls/Menu.svelte';
  import Select from '../controls/Select.svelte';
  import Tabs from '../controls/Tabs.svelte';
  import Warnings from '../controls/Warnings.svelte';
  import { useChoices } from '../state/choices.svelte.ts';
  import { engine, live } from '../state/engine.svelte.ts';
  import { save } from '../state/notices.svelte.ts';
  import { Query } from '../state/query.svelte.ts';
  import ResultCharts from './ResultCharts.svelte';
  import ResultMethods from './ResultMethods.svelte';
  import ResultReview from './ResultReview.svelte';
  import ResultTables from './ResultTables.svelte';

  const { entry }: { entry: ResultEntry } = $props();
  const choices = useChoices();
  const { id } = $derived(entry);
  const analysis = $derived(live.analyses.find((candidate) => candidate.id === entry.analysis));
  const details = new Query(() => id, engine.describeResult);
  const groups = $derived(details.value?.groups ?? []);
  let shown = $state('charts');
  let group = $state(0);
  let byGroup = $state(false);
  let layout = $state<NetworkLayout>();
  const picks = $derived({
    group: groups.at(group),
    unit: choices.unit,
    pair: choices.pair,
    time: choices.time,
    layout,
  });
  const request: ChartRequest = $derived({ of: 'result', id, picks });
  const scopes = $derived(details.value?.scopes ?? []);
  const hasEdges = $derived('edges' in entry.tables);
  const tabs: Record<string, string> = $derived({
    charts: 'Charts',
    ...(hasEdges && scopes.includes('pair') && { review: 'Review' }),
    tables: 'Tables',
    methods: 'Methods',
  });
  const file = (
    label: string,
    format: ResultFile['format'],
    table?: string,
  ): { label: string; run(): unknown } => ({
    label,
    run: () => save(engine.exportResult(id, { format, table, picks, dpi: choices.dpi })),
  });
  const checks = $derived(
    live.analyses
      .filter((other) => [...CHECKS, 'compare'].includes(other.id))
      .map((other) => ({
        label: `${other.question} ${other.title}…`,
        run: () =>
          choices.followUp(
            entry,
            other.id,
            other.id === 'compare' ? { results: [String(id)] } : subjectOf(entry),
          ),
      })),
  );
  const items = $derived([
    'Figure with lettered panels',
    ...pictureItems(choices, (format, dpi) => engine.exportCharts(request, null, format, dpi)),
    'Tables',
    ...Object.keys(entry.tables).map((name) => file(`${name}.csv`, 'csv', name)),
    file('All as a workbook (XLSX)', 'xlsx'),
    ...(hasEdges ? [file('Network (GraphML)', 'graphml')] : []),
    'Everything',
    ...(scopes.some((scope) => scope.startsWith('unit')) ? [file('A page for each unit (PDF)', 'pdf')] : []),
    file('Charts, tables and methods (ZIP)', 'zip'),
  ]);
</script>

<header>
  <div class="row">
    <h1 class="grow">{analysis?.question ?? entry.name}</h1>
    {#if analysis?.coupling}<Menu items={checks} look="button">Check<ChevronDown size={14} /></Menu>{/if}
    <Menu {items} look="button">Export<ChevronDown size={14} /></Menu>
  </div>
  <p data-testid="summary">{entry.summary}</p>
</header>
<Warnings
  warnings={[
    ...staleWarnings(entry),
    ...(shown === 'review' ? [] : reviewWarnings(entry.reviews)),
    ...entry.warnings,
  ]}
  most={1}
/>
<div class="row">
  <Tabs label="Parts of the result" {tabs} bind:value={shown} />
  <span class="grow"></span>
  {#if groups.length > 1 && (shown === 'review' || (shown === 'charts' && byGroup))}
    <Select
      inline
      label="Show"
      options={groups.map((name, index) => [String(index), name ?? 'all'])}
      value={String(group)}
      onchange={(index) => (group = Number(index))}
    />
  {/if}
</div>
{#if details.failure}
  <p class="problem" role="alert">{details.failure.message}</p>
{:else if details.value}
  {#if shown === 'charts'}
    <ResultCharts
      {request}
      ongrouped={(grouped) => (byGroup = grouped)}
      onlayout={(chosen) => (layout = chosen)}
    />
  {:else if shown === 'review'}
    <ResultReview {entry} {picks} />
  {:else if shown === 'tables'}
    <ResultTables {entry} {analysis} />
  {:else}
    <ResultMethods {entry} details={details.value} citation={analysis?.citation} />
  {/if}
{/if}
