<script lang="ts">
  import { useChoices } from '../state/choices.svelte.ts';
  import { live } from '../state/engine.svelte.ts';
  import { lackOf } from './lack.ts';
  import Recommend from './Recommend.svelte';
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
    <Recommend />
    <div class="questions">
      {#each Map.groupBy(live.analyses, ({ question }) => question) as [question, analyses] (question)}
        <section class="card">
          <h2>{question}</h2>
          {#each analyses as analysis (analysis.id)}
            {@const { id, title, description } = analysis}
            {@const lack = choices.session && lackOf(analysis, choices.session)}
            <button aria-pressed={id === choices.analysis.id} onclick={() => choices.pickAnalysis(id)}>
              <span class={lack ? 'soft' : 'method'}>{title}</span>
              <span class="soft">{lack ? `Needs ${lack}, which this session lacks.` : description}</span>
            </button>
          {/each}
        </section>
      {/each}
    </div>
  {/if}
</main>
<RunForm />

<style>
  .questions {
    column-gap: 12px;
    column-width: 300px;
  }
  section {
    margin-bottom: 12px;
    padding: 6px;
    break-inside: avoid;
  }
  h2 {
    padding: 6px 10px 4px;
    font-size: 14px;
    font-weight: 600;
  }
  button {
    display: grid;
    width: 100%;
    padding: 6px 10px;
    border-radius: 6px;
  }
  button:hover {
    background: var(--hover);
  }
  button[aria-pressed='true'] {
    background: var(--picked);
  }
  .method {
    color: var(--accent);
    font-weight: 500;
  }
</style>
