<!-- A parameter that is a list, with the map or the table that fills it in. -->
<script lang="ts">
  import Lasso from '@lucide/svelte/icons/lasso';
  import { joinList, splitList } from '../../analysis/contract/parameters.ts';
  import type { ListParameter } from '../../analysis/contract/parameters.ts';
  import type { Match } from '../../analysis/data/matching.ts';
  import TextField from '../controls/TextField.svelte';
  import LassoDialog from './LassoDialog.svelte';
  import MatchDialog from './MatchDialog.svelte';

  interface Props {
    parameter: ListParameter;
    value: readonly string[];
    problem: string | undefined;
    /** Undefined while the settings have a fault. */
    match: Match | undefined;
    onchange(value: string[]): void;
  }

  const { parameter, value, problem, match: latest, onchange }: Props = $props();
  const { kind, label, help, example } = $derived(parameter);
  let last: Match | undefined;
  // The last good match stays, so that the fault can be mended with it.
  const match = $derived.by(() => (last = latest ?? last));
  /** The value when a dialog was opened. */
  let before = $state.raw<string[]>();

  function close(keep: boolean): void {
    if (before && !keep) onchange(before);
    before = undefined;
  }
</script>

<div class="list">
  <TextField
    {label}
    {problem}
    help="{help} For example: {example}"
    placeholder={kind === 'list' ? `such as ${example}` : kind === 'nodes' ? 'any' : 'none'}
    value={joinList(value)}
    onchange={(text) => onchange(splitList(text).filter(Boolean))}
  />
  {#if kind === 'nodes'}
    <button
      class="link"
      aria-label="{label}: pick on the map"
      disabled={!match?.nodes.length}
      onclick={() => (before = [...value])}
    >
      <Lasso size={13} /> Map
    </button>
  {:else if kind === 'matching' && match}
    <button class="link" onclick={() => (before = [...value])}>See {match.nodes.length} matched</button>
  {/if}
</div>
{#if before && match}
  {#if kind === 'nodes'}
    <LassoDialog title={label} nodes={match.nodes} {value} {onchange} onclose={() => close(true)} />
  {:else}
    <MatchDialog {match} edits={value} {problem} {onchange} onclose={close} />
  {/if}
{/if}

<style>
  .list {
    position: relative;
  }
  button {
    position: absolute;
    top: 0;
    right: 0;
    display: flex;
    align-items: center;
    gap: 4px;
  }
</style>
