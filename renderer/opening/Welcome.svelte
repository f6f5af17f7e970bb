<script lang="ts">
  import FileUp from '@lucide/svelte/icons/file-up';
  import type { OpenKind } from '../../engine/api/types.ts';
  import { live } from '../state/engine.svelte.ts';
  import { opening } from '../state/opening.svelte.ts';

  const choose = (kind: OpenKind): Promise<void> => opening.obey({ name: 'choose', kind });
  const simulating = $derived(live.jobs.some((job) => job.kind === 'example'));
</script>

<main>
  <div class="page">
    <header class="row">
      <img src="icon.svg" alt="" width="48" height="48" />
      <div>
        <h1>Spikeweave</h1>
        <p class="soft">
          Firing and connectivity from multi-electrode recordings. Nothing leaves this computer.
        </p>
      </div>
    </header>
    <section class="drop card stack" aria-label="Open a recording">
      <FileUp size={30} strokeWidth={1.4} />
      <h2>Drop a recording here</h2>
      <p class="soft">
        NWB, Phy or Kilosort, MATLAB, Plexon, Blackrock, Neuralynx, tables and text files, and more
      </p>
      <div class="row">
        <button class="button primary" onclick={() => choose('recording')}>Open a recording…</button>
        <button class="button" onclick={() => choose('folder')}>Open a folder…</button>
      </div>
    </section>
    <section class="card stack part" aria-label="Example">
      <h2>Try it first</h2>
      <p class="soft grow">
        A simulated experiment: two arrays, three sessions and two conditions, with connections planted for
        you to find.
      </p>
      <button class="button" disabled={simulating} onclick={() => opening.obey({ name: 'example' })}>
        Open the example
      </button>
    </section>
    <section class="card stack part" aria-label="Recent projects">
      <h2>Recent projects</h2>
      <ul class="grow">
        {#each live.workspace.recent as { name, path } (path)}
          <li>
            <button class="item" title={path} onclick={() => opening.open({ paths: [path], options: {} })}>
              <span class="cut">{name}</span>
            </button>
          </li>
        {:else}
          <li class="none soft">Projects that you open will be listed here.</li>
        {/each}
      </ul>
      <button class="button" onclick={() => choose('project')}>Open a project…</button>
    </section>
  </div>
</main>

<style>
  main {
    display: grid;
    place-items: center;
    padding: 24px;
    overflow: auto;
  }
  .page {
    display: grid;
    grid-template-columns: repeat(2, 360px);
    gap: 16px;
  }
  header,
  .drop {
    grid-column: 1 / -1;
  }
  header {
    gap: 14px;
    margin-bottom: 8px;
  }
  h1 {
    font-size: 24px;
    line-height: 1.2;
  }
  h2 {
    font-size: 15px;
    font-weight: 600;
  }
  .drop {
    align-items: center;
    gap: 8px;
    padding: 44px 20px;
    border: 1.5px dashed var(--edge);
  }
  .drop .row {
    margin-top: 10px;
  }
  .part {
    gap: 8px;
    padding: 16px 18px;
  }
  .part .button {
    align-self: start;
    margin-top: 4px;
  }
  ul {
    margin: 0 -8px;
  }
  .none {
    padding: 0 8px;
  }
</style>
