<!-- The form for any analysis, made from its declaration. -->
<script lang="ts">
  import { roughTime } from '../../analysis/wording.ts';
  import Select from '../controls/Select.svelte';
  import TextField from '../controls/TextField.svelte';
  import Warnings from '../controls/Warnings.svelte';
  import TimingFields from '../explore/TimingFields.svelte';
  import { useChoices } from '../state/choices.svelte.ts';
  import { asFailure, engine, live } from '../state/engine.svelte.ts';
  import { openHelp } from '../state/help.svelte.ts';
  import { attempt, notify } from '../state/notices.svelte.ts';
  import { Query } from '../state/query.svelte.ts';
  import ParameterField from './ParameterField.svelte';

  const choices = useChoices();
  const { analysis, included } = $derived(choices);
  const questions = $derived(Map.groupBy(live.analyses, ({ question }) => question));
  const parameters = $derived(
    Object.entries(analysis.parameters).filter(
      ([, { only }]) =>
        !only || included.every((session) => (only === 'units' ? session.units : session.signals).length > 0),
    ),
  );
  const seedProblem = $derived(
    /^\d{1,9}$/.test(choices.seed) ? undefined : 'Give a whole number of up to nine digits.',
  );
  const plan = new Query(() => (seedProblem ? undefined : choices.request), engine.plan);
  /** The option that the last run failed on, which may be folded away. */
  let blamed = $state<string>();
  const faulty = $derived(parameters.find(([key]) => key === plan.failure?.option));
  const toUnfold = $derived(faulty ?? parameters.find(([key]) => key === blamed));

  function pick(id: string): void {
    choices.pickAnalysis(id);
    choices.resultId = null;
  }

  /** The finished result is shown, unless the user has turned to something else meanwhile. */
  async function run(): Promise<void> {
    const { request } = choices;
    choices.resultId = null;
    blamed = undefined;
    const id = await engine.run(request).catch((error: unknown) => {
      blamed = asFailure(error).option;
      throw error;
    });
    const entry = live.project?.results.find((result) => result.id === id);
    if (!entry) return;
    if (choices.tab === 'analyse' && choices.resultId === null && choices.analysis.id === request.analysis) {
      choices.resultId = id;
      choices.pair = null;
    } else {
      notify({
        text: `${entry.name} is ready.`,
        action: { label: 'Show', run: () => choices.showResult(entry) },
      });
    }
  }
</script>

{#snippet fields(advanced: boolean)}
  {#each parameters.filter(([, parameter]) => (parameter.advanced ?? false) === advanced) as [key, parameter] (`${analysis.id} ${key}`)}
    <ParameterField
      {parameter}
      match={plan.value?.match}
      value={choices.parameters[key]}
      problem={faulty?.[0] === key ? plan.failure?.message : undefined}
      onchange={(value) => {
        choices.parameters[key] = value;
        // One analysis's settings mean nothing to another.
        if (key === 'analysis') choices.parameters.settings = [];
      }}
    />
  {/each}
{/snippet}

<aside class="panel stack" aria-label="Settings">
  <Select
    label="Question"
    options={[...questions].map(([question, [first]]) => [first.id, question])}
    value={questions.get(analysis.question)?.[0].id ?? ''}
    onchange={pick}
  />
  <Select
    label="Method"
    options={questions.get(analysis.question)?.map(({ id, title }) => [id, title]) ?? []}
    value={analysis.id}
    onchange={pick}
  />
  <p class="soft">
    {analysis.description}
    <button class="link" onclick={() => openHelp(`analyses/${analysis.id}.md`)}>Read its page</button>
  </p>

  <h2 class="caps">Data</h2>
  {#if choices.sessions.length > 1}
    <fieldset>
      <legend>Sessions</legend>
      <div class="sessions">
        {#each choices.sessions as session (session.name)}
          <label class="row">
            <input
              type="checkbox"
              checked={included.includes(session)}
              onchange={(event) => choices.include(session.name, event.currentTarget.checked)}
            />
            <span class="cut">{session.name}</span>
          </label>
        {/each}
      </div>
    </fieldset>
  {/if}
  {#if included.length > 0}<TimingFields session={included[0]} usual={plan.value?.window} />{/if}

  <h2 class="caps">Parameters</h2>
  {@render fields(false)}
  <details {@attach (details) => void (toUnfold?.[1].advanced && (details.open = true))}>
    <summary>More parameters</summary>
    <div class="stack more">
      {@render fields(true)}
      <TextField
        label="Seed"
        help="The same seed gives the same result."
        value={choices.seed}
        problem={seedProblem}
        onchange={(seed) => (choices.seed = seed)}
      />
    </div>
  </details>

  <div class="run stack">
    {#if plan.failure && !faulty}<p class="problem" role="alert">{plan.failure.message}</p>{/if}
    {#if plan.value?.notice}<Warnings warnings={[plan.value.notice]} />{/if}
    <button
      class="button primary"
      disabled={seedProblem !== undefined || (plan.failure !== undefined && !plan.loading)}
      onclick={() => attempt(run)}
    >
      {plan.value?.isHuge ? 'Run all the same' : 'Run'}
    </button>
    <p class="soft estimate">{plan.value ? `about ${roughTime(plan.value.seconds)}` : '\u00a0'}</p>
  </div>
</aside>

<style>
  aside {
    gap: 10px;
    padding-bottom: 0;
  }
  h2 {
    margin-top: 4px;
  }
  .sessions {
    display: flex;
    flex-wrap: wrap;
    gap: 3px 14px;
    max-height: 140px;
    overflow: auto;
  }
  .sessions label {
    gap: 6px;
    max-width: 100%;
  }
  .more {
    gap: 10px;
    margin-top: 10px;
  }
  .run {
    position: sticky;
    bottom: 0;
    gap: 4px;
    padding: 8px 0;
    background: var(--surface);
  }
  .run .button {
    height: 36px;
  }
  .estimate {
    text-align: center;
  }
</style>
