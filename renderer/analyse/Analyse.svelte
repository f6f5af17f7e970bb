<script lang="ts">
  import { useChoices } from '../state/choices.svelte.ts';
  import { live } from '../state/engine.svelte.ts';
  import ResultView from './ResultView.svelte';
  import RunForm from './RunForm.svelte';
  import Running from './Running.svelte';

  const choices = useChoices();
  const running = $derived(live.jobs.find((job) => job.kind === 'analyse'));
</script>

<main class="centre stack">
  {#if choices.result}
    {#key choices.result.id}<ResultView entry={choices.result} />{/key}
  {:else if running}
    <Running job={running} />
  {:else}
    <header>
      <h1>What do you want to know?</h1>
      <p class="soft">Pick a question, check the settings on the right, and press Run.</p>
    </header>
    <ul>
      {#each live.analyses as { id, question, title, description } (id)}
        <li>
          <button
            class="card"
            aria-pressed={id === choices.analysis.id}
            onclick={() => choices.pickAnalysis(id)}
          >
            <strong>{question}</strong>
            <span class="method">{title}</span>
            <span class="soft">{description}</span>
          </button>
        </li>
      {/each}
    </ul>
  {/if}
</main>
<RunForm />

<style>
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(300px, 1fr));
    gap: 12px;
  }
  button {
    display: grid;
    align-content: start;
    gap: 3px;
    width: 100%;
    height: 100%;
    padding: 14px 16px;
  }
  button:hover {
    border-color: var(--edge);
  }
  button[aria-pressed='true'] {
    border-color: var(--accent);
    box-shadow: 0 0 0 1px var(--accent);
  }
  strong {
    font-size: 14px;
    font-weight: 600;
  }
  .method {
    color: var(--accent);
  }
</style>
