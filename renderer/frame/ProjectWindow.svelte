<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import { untrack } from 'svelte';
  import type { ShellCommand } from '../../engine/api/types.ts';
  import Analyse from '../analyse/Analyse.svelte';
  import Menu from '../controls/Menu.svelte';
  import Tabs from '../controls/Tabs.svelte';
  import Explore from '../explore/Explore.svelte';
  import FigureTab from '../figure/FigureTab.svelte';
  import { provideChoices } from '../state/choices.svelte.ts';
  import { live } from '../state/engine.svelte.ts';
  import { opening } from '../state/opening.svelte.ts';
  import BatchDialog from './BatchDialog.svelte';
  import ChannelList from './ChannelList.svelte';
  import ResultList from './ResultList.svelte';
  import SessionList from './SessionList.svelte';
  import UnitList from './UnitList.svelte';

  const choices = provideChoices();
  const signal = $derived(choices.session && choices.signalOf(choices.session));
  const COMMANDS: [string, ShellCommand][] = [
    ['Import a recording…', { name: 'choose', kind: 'recording' }],
    ['Import a folder…', { name: 'choose', kind: 'folder' }],
    ['Open a project…', { name: 'choose', kind: 'project' }],
    ['Save project as…', { name: 'save-as' }],
    ['Close project', { name: 'close' }],
  ];
  let batching = $state(false);
  const items = COMMANDS.map(([label, command]) => ({
    label,
    run: (): unknown => opening.obey(command),
  })).toSpliced(2, 0, {
    label: 'Run on many recordings…',
    run: () => (batching = true),
  });

  $effect(() => {
    const [added] = opening.added;
    if (added === undefined) return;
    untrack(() => choices.pickSession(added));
    choices.tab = 'explore';
    opening.added = [];
  });
</script>

<div class="window">
  <header>
    <div class="row start">
      <strong>Spikeweave</strong>
      <Menu {items} look="row soft cut" align="start">
        <span class="cut">{live.project?.name}</span><ChevronDown size={14} />
      </Menu>
    </div>
    <Tabs
      label="Views"
      tabs={{ explore: 'Explore', analyse: 'Analyse', figures: 'Figures' }}
      bind:value={choices.tab}
    />
  </header>
  <aside aria-label="Project">
    <SessionList />
    {#if choices.session?.units.length}<UnitList session={choices.session} />{/if}
    {#if signal}<ChannelList channels={signal.channels} />{/if}
    <ResultList />
  </aside>
  {#if choices.tab === 'figures' && choices.figure}
    {#key choices.figure.id}<FigureTab entry={choices.figure} />{/key}
  {:else if choices.tab === 'figures'}
    <main class="empty stack">
      <h1>No figures yet</h1>
      <p class="soft">Open the export menu of any chart, and choose "New figure".</p>
    </main>
  {:else if !choices.session}
    <main class="empty stack">
      <h1>This project has no recordings</h1>
      <button class="button primary" onclick={items[0].run}>{items[0].label}</button>
    </main>
  {:else if choices.tab === 'explore'}
    {#key choices.session.name}<Explore session={choices.session} />{/key}
  {:else}
    <Analyse />
  {/if}
</div>
{#if batching}<BatchDialog onclose={() => (batching = false)} />{/if}

<style>
  .window {
    display: grid;
    grid-template: 44px minmax(0, 1fr) / 250px minmax(0, 1fr) 280px;
  }
  header {
    display: grid;
    grid-column: 1 / -1;
    grid-template-columns: minmax(0, 1fr) auto minmax(0, 1fr);
    padding: 0 16px;
    border-bottom: 1px solid var(--line);
    background: var(--surface);
  }
  .start {
    gap: 22px;
    padding-right: 20px;
  }
  strong {
    font-weight: 600;
  }
  aside {
    display: flex;
    flex-direction: column;
    gap: 12px;
    padding: 10px 6px;
    border-right: 1px solid var(--line);
    background: var(--surface);
  }
  aside > :global(section) {
    display: flex;
    flex-direction: column;
    min-height: 0;
  }
  aside :global(section > :is(h2, .row)) {
    flex: none;
    min-height: 24px;
    padding: 0 2px 0 8px;
  }
  aside :global(ul) {
    overflow: auto;
  }
  .empty {
    grid-column: 2 / -1;
    place-self: center;
  }
</style>
