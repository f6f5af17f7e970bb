<script lang="ts">
  import type { Span } from '../../analysis/data/intervals.ts';
  import type { SessionSummary } from '../../analysis/data/summary.ts';
  import Dialog from '../controls/Dialog.svelte';
  import Tabs from '../controls/Tabs.svelte';
  import TextField from '../controls/TextField.svelte';
  import Warnings from '../controls/Warnings.svelte';
  import { useChoices } from '../state/choices.svelte.ts';
  import { engine } from '../state/engine.svelte.ts';
  import { attempt, save } from '../state/notices.svelte.ts';
  import { describeSession } from './describe-session.ts';
  import Raster from './Raster.svelte';
  import TimingFields from './TimingFields.svelte';
  import UnitTable from './UnitTable.svelte';

  const { session }: { session: SessionSummary } = $props();
  const choices = useChoices();
  const { timing, unit } = $derived(choices);
  const hasTrials = $derived(
    timing.align !== undefined || (session.trialTables.length > 0 && timing.trials !== 'none'),
  );
  let shown = $state<'rasters' | 'units'>('rasters');
  let usual = $state.raw<Span>();
  let view = $state.raw<Span>();
  let edges = $state({ low: '', high: '' });
  const signal = $derived(choices.signalOf(session));
  const frequency = (text: string): number | null =>
    Number(text) >= 0.1 && Number(text) < Infinity ? Number(text) : null;
  const band = $derived({ low: frequency(edges.low), high: frequency(edges.high) });
  let removing = $state(false);

  function remove(): void {
    const { name } = session;
    removing = false;
    void attempt(() => engine.removeSession(name));
  }
</script>

<main class="centre stack">
  <header>
    <h1>{session.name}</h1>
    <p>{describeSession(session)}</p>
  </header>
  <Warnings warnings={session.notes} most={1} />
  {#if session.units.length > 0}
    <div class="row">
      <Tabs
        label="Parts of the session"
        tabs={{ rasters: 'Rasters', units: 'Unit table' }}
        bind:value={shown}
      />
      <span class="grow"></span>
      {#if shown === 'units'}<button class="button" onclick={() => save(engine.exportUnits(session.name))}>
          Export CSV
        </button>{/if}
    </div>
  {/if}
  {#if shown === 'units'}
    <UnitTable units={session.units} />
  {:else}
    {#if hasTrials && unit !== undefined}
      {#key timing}
        <Raster
          request={{ of: 'unit', unit, selection: { ...timing, sessions: [session.name] } }}
          onspan={(span) => (usual = span)}
        />
      {/key}
    {/if}
    {#if session.units.length > 0}<Raster request={{ of: 'session', session: session.name }} bind:view />{/if}
    {#if signal}
      {@const selection = {
        sessions: [session.name],
        signal: signal.name,
        channels: choices.channelsIn([session]),
      }}
      <Raster request={{ of: 'signal', selection, band }} bind:view />
    {/if}
  {/if}
</main>

<aside class="panel stack" aria-label="Settings">
  <h2 class="caps">Data</h2>
  <TimingFields {session} usual={hasTrials ? usual : undefined} />
  {#if signal}
    <div class="band">
      {#each [['low', 'Signal above'], ['high', 'Signal below']] as const as [edge, label] (edge)}
        <TextField
          {label}
          unit="Hz"
          help="Filters the signal as it is drawn."
          value={edges[edge]}
          problem={edges[edge] !== '' && band[edge] === null ? 'Give 0.1 Hz or more.' : undefined}
          onchange={(text) => (edges[edge] = text)}
        />
      {/each}
    </div>
  {/if}
  <button class="button primary" onclick={() => (choices.tab = 'analyse')}>Ask a question</button>
  <h2 class="caps source">Source</h2>
  <p class="soft path">
    {session.source.path || 'Made by Spikeweave'}{session.sampleRate === null
      ? ''
      : `, sampled at ${session.sampleRate} Hz`}
  </p>
  <button class="button" onclick={() => (removing = true)}>Remove this session…</button>
</aside>

{#if removing}
  <Dialog title="Remove {session.name}?" width={420} onclose={() => (removing = false)}>
    <p>The session is taken out of this project. The file that it came from is not touched.</p>
    {#snippet actions()}<button class="button primary" onclick={remove}>Remove</button>{/snippet}
  </Dialog>
{/if}

<style>
  .band {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 8px;
  }
  .source {
    margin-top: auto;
  }
  .path {
    font-size: 12px;
    overflow-wrap: anywhere;
  }
</style>
