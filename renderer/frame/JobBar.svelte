<script lang="ts">
  import { roughTime } from '../../analysis/wording.ts';
  import { engine, live } from '../state/engine.svelte.ts';
  import { openHelp } from '../state/help.svelte.ts';
  import { attempt } from '../state/notices.svelte.ts';

  const CANCEL = { offered: 'Cancel and keep what has finished', asked: 'Discard it after all' };
</script>

<footer class="row soft">
  <ul class="row grow" aria-label="Jobs">
    {#each live.jobs as { id, title, running, share, stage, secondsLeft, keeping } (id)}
      <li class="row">
        <span class="cut">{title}</span>
        {#if running}
          <progress aria-label={title} title={stage} value={share}></progress>
          {#if secondsLeft !== null}<span>{roughTime(secondsLeft)} left</span>{/if}
        {:else}
          <span>(waiting)</span>
        {/if}
        <button class="link" onclick={() => attempt(() => engine.cancel(id))}>
          {keeping ? CANCEL[keeping] : 'Cancel'}
        </button>
      </li>
    {/each}
  </ul>
  {#if live.project}<span class="path cut" title={live.project.path}>
      Saved as you work, in {live.project.path}
    </span>{/if}
  <button class="link" onclick={() => openHelp()}>Help</button>
</footer>

<style>
  footer {
    height: 30px;
    padding: 0 16px;
    border-top: 1px solid var(--line);
    background: var(--surface);
    white-space: nowrap;
  }
  ul {
    gap: 24px;
  }
  li {
    min-width: 0;
  }
  progress {
    flex: none;
    width: 160px;
    accent-color: var(--accent);
  }
  .path {
    max-width: 40%;
    font-size: 12px;
  }
</style>
