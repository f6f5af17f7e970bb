<!-- Which network analysis suits a question and the selected data. -->
<script lang="ts">
  import { GOALS } from '../../analysis/checks/goals.ts';
  import type { Goal } from '../../analysis/checks/goals.ts';
  import type { Advice } from '../../analysis/checks/recommend.ts';
  import { roughTime } from '../../analysis/wording.ts';
  import Select from '../controls/Select.svelte';
  import { useChoices } from '../state/choices.svelte.ts';
  import { engine } from '../state/engine.svelte.ts';
  import { Query } from '../state/query.svelte.ts';

  const choices = useChoices();
  const VERDICTS = { recommended: 'Recommended', possible: 'Possible', unsuited: 'Does not apply' };
  let goal = $state<Goal | ''>('');
  const query = new Query(
    () => {
      const selection = { ...choices.request.selection, by: undefined };
      const all = choices.sessions.map(({ name }) => name);
      return goal === ''
        ? undefined
        : { goal, selection: goal === 'sessions' ? { sessions: all } : selection };
    },
    (asked) => engine.recommend(asked.goal, asked.selection),
  );

  function use({ analysis, parameters }: Advice): void {
    choices.pickAnalysis(analysis);
    choices.parameters = { ...parameters };
  }
</script>

<section class="card stack" aria-label="Which method?">
  <Select
    label="Which network method suits my data?"
    options={[
      ['', 'Choose what you want to know'],
      ...Object.entries(GOALS).map(([key, { question }]): [string, string] => [key, question]),
    ]}
    value={goal}
    onchange={(chosen) => (goal = chosen as Goal)}
  />
  {#if query.failure}<p class="problem" role="alert">{query.failure.message}</p>{/if}
  {#if query.value}
    <p role="status"><strong>{query.value.summary}</strong> {query.value.data}</p>
    <table>
      <tbody>
        {#each query.value.methods as advice (advice.analysis)}
          {#if advice.verdict !== 'other question'}
            <tr class:soft={advice.seconds === null}>
              <th scope="row">
                {#if advice.seconds === null}{advice.title}{:else}
                  <button class="link" onclick={() => use(advice)}>{advice.title}</button>
                {/if}
              </th>
              <td>{VERDICTS[advice.verdict]}</td>
              <td>{advice.seconds === null ? '' : roughTime(advice.seconds)}</td>
              <td class="why">{advice.reason}</td>
            </tr>
          {/if}
        {/each}
      </tbody>
    </table>
  {/if}
</section>

<style>
  section {
    flex: none;
    padding: 10px 16px;
  }
  section :global(select) {
    max-width: 420px;
  }
  table {
    border-collapse: collapse;
  }
  th,
  td {
    padding: 5px 14px 5px 0;
    border-top: 1px solid var(--line);
    font-weight: 500;
    text-align: left;
    vertical-align: top;
    white-space: nowrap;
  }
  td {
    font-weight: 400;
  }
  .why {
    width: 100%;
    white-space: normal;
  }
</style>
