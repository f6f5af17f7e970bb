<script lang="ts">
  import JobBar from './frame/JobBar.svelte';
  import Notices from './frame/Notices.svelte';
  import ProjectWindow from './frame/ProjectWindow.svelte';
  import Help from './help/Help.svelte';
  import DropTarget from './opening/DropTarget.svelte';
  import FileDialog from './opening/FileDialog.svelte';
  import ImportDialog from './opening/ImportDialog.svelte';
  import Welcome from './opening/Welcome.svelte';
  import { connect, live, shell } from './state/engine.svelte.ts';
  import { help, openHelp } from './state/help.svelte.ts';
  import { opening } from './state/opening.svelte.ts';

  void connect().then((launch) => {
    if (launch) void opening.open(launch);
    shell?.onCommand((command) => void opening.obey(command));
  });
  const path = $derived(live.project?.path);
</script>

<svelte:head><title>{live.project ? `${live.project.name} – Spikeweave` : 'Spikeweave'}</title></svelte:head>

<svelte:document
  onkeydown={(event) => {
    if (event.key !== 'F1') return;
    event.preventDefault();
    openHelp();
  }}
/>

<div class="app">
  {#if live.link === 'lost'}
    <main class="lost stack" role="alert">
      <h1>The engine has stopped</h1>
      <p class="soft">
        Every import and finished result is saved in the project.
        {shell ? 'It is being started again.' : 'Start Spikeweave again and open the address that it prints.'}
      </p>
    </main>
  {:else if live.link === 'open'}
    {#if path === undefined}
      <Welcome />
    {:else}
      {#key path}<ProjectWindow />{/key}
    {/if}
    <JobBar />
    {#if opening.pending}<ImportDialog pending={opening.pending} />{/if}
    {#if opening.question}<FileDialog question={opening.question} />{/if}
    {#if help.trail.length > 0}<Help />{/if}
    <DropTarget />
    <Notices />
  {/if}
</div>

<style>
  .app {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
    min-width: 900px;
    height: 100vh;
  }
  .lost {
    place-self: center;
    max-width: 420px;
    text-align: center;
  }
</style>
