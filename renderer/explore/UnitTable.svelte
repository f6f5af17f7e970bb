<script lang="ts">
  import type { Cell } from '../../analysis/data/session.ts';
  import type { UnitSummary } from '../../analysis/data/summary.ts';
  import { unitTable } from '../../analysis/data/unit-table.ts';
  import { cellOrder } from '../../analysis/wording.ts';
  import type { TableOrder } from '../../engine/api/types.ts';
  import DataTable from '../controls/DataTable.svelte';
  import { useChoices } from '../state/choices.svelte.ts';

  const { units }: { units: UnitSummary[] } = $props();
  const choices = useChoices();
  const HELP = new Map([
    ['rate', 'Spikes/s of observed time'],
    ['first', 'Earliest spike (s)'],
    ['last', 'Latest spike (s)'],
    ['x', 'µm'],
    ['y', 'µm'],
    ['z', 'µm'],
  ]);
  let order = $state.raw<TableOrder>(null);
  const { columns, rows } = $derived(unitTable(units));
  const sorted = $derived.by((): Cell[][] => {
    if (!order) return rows;
    const { column, descending } = order;
    const index = columns.indexOf(column);
    return rows.toSorted((a, b) => cellOrder(a[index], b[index], descending));
  });
</script>

<DataTable
  label="Unit table"
  {columns}
  rows={sorted}
  {order}
  help={(column) => HELP.get(column)}
  onorder={(next) => (order = next)}
  onpick={([name]) => choices.pickUnit(String(name))}
  isPicked={([name]) => name === choices.unit}
/>
