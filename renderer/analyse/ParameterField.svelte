<!-- The field for one declared parameter. Typed values go to the engine as text, to be checked as the command line's are. -->
<script lang="ts">
  import { describeRange } from '../../analysis/contract/parameters.ts';
  import type { NumericParameter, Parameter, ParameterValue } from '../../analysis/contract/parameters.ts';
  import type { Match } from '../../analysis/data/matching.ts';
  import Checks from '../controls/Checks.svelte';
  import Select from '../controls/Select.svelte';
  import TextField from '../controls/TextField.svelte';
  import { live } from '../state/engine.svelte.ts';
  import ListField from './ListField.svelte';

  interface Props {
    parameter: Parameter;
    /** Undefined for the default. */
    value: ParameterValue | undefined;
    problem: string | undefined;
    match: Match | undefined;
    onchange(value: ParameterValue): void;
  }

  const { parameter, value: given, problem, match, onchange }: Props = $props();
  const { label, help } = $derived(parameter);
  const value = $derived(given === undefined ? parameter.default : given);
  const networks = $derived(
    live.project?.results.filter(
      (entry) => live.analyses.find(({ id }) => id === entry.analysis)?.coupling,
    ) ?? [],
  );

  function unitOf({ kind, unit, default: usual, min }: NumericParameter): {
    unit?: string;
    suffix: string;
    scale: number;
  } {
    if (kind === 'fraction') return { unit: '%', suffix: '%', scale: 100 };
    if (kind !== 'duration') return { unit, suffix: '', scale: 1 };
    return (usual ?? min) < 1
      ? { unit: 'ms', suffix: 'ms', scale: 1000 }
      : { unit: 's', suffix: 's', scale: 1 };
  }
</script>

{#if parameter.kind === 'flag'}
  <label class="row" title={help}>
    <input
      type="checkbox"
      checked={value === true}
      onchange={(event) => onchange(event.currentTarget.checked)}
    />{label}
  </label>
{:else if parameter.kind === 'choice'}
  <Select {label} {help} options={Object.entries(parameter.options)} value={String(value)} {onchange} />
  {#if problem}<p class="problem" role="alert">{problem}</p>{/if}
{:else if parameter.kind === 'choices'}
  {@const chosen = value as readonly string[]}
  {@const options = Object.entries(parameter.options)}
  <fieldset title={help}>
    <legend>{label}</legend>
    {#snippet boxes()}
      {#each options as [option, text] (option)}
        <label class="row">
          <input
            type="checkbox"
            checked={chosen.includes(option)}
            onchange={(event) =>
              onchange(
                options
                  .map(([key]) => key)
                  .filter((key) => (key === option ? event.currentTarget.checked : chosen.includes(key))),
              )}
          />{text}
        </label>
      {/each}
    {/snippet}
    {#if options.length > 4}
      <details>
        <summary class="cut">
          {chosen.map((option) => parameter.options[option]).join(', ') || 'None'}
        </summary>
        {@render boxes()}
      </details>
    {:else}
      {@render boxes()}
    {/if}
    {#if problem}<p class="problem" role="alert">Choose at least one.</p>{/if}
  </fieldset>
{:else if parameter.kind === 'results'}
  <Checks
    {label}
    options={networks.map(({ id, name }) => ({ value: String(id), label: name }))}
    value={value as readonly string[]}
    {onchange}
  />
  {#if networks.length === 0}<p class="soft">There is no saved network yet.</p>{/if}
{:else if 'example' in parameter}
  <ListField {parameter} value={value as readonly string[]} {problem} {match} {onchange} />
{:else if parameter.kind === 'text'}
  <TextField {label} {help} {problem} value={String(value)} {onchange} />
{:else}
  {@const { unit, suffix, scale } = unitOf(parameter)}
  <TextField
    {label}
    {unit}
    {problem}
    help="{help} It takes {describeRange(parameter)}."
    placeholder={parameter.optional ? 'none' : 'automatic'}
    value={typeof value === 'number'
      ? String(Number((value * scale).toPrecision(12)))
      : String(value ?? '').replace(` ${suffix}`, '')}
    onchange={(text) =>
      onchange(text === '' ? parameter.default : /[\d.]$/.test(text) ? `${text} ${suffix}` : text)}
  />
{/if}

<style>
  details {
    min-width: 0;
    padding: 4px 8px;
    border: 1px solid var(--edge);
    border-radius: 6px;
    line-height: 20px;
  }
  summary {
    color: var(--ink);
  }
</style>
