<!-- What a file may not say about itself. Each change reads it again. -->
<script lang="ts">
  import type { Failure, ReadOptions } from '../../engine/api/types.ts';
  import Select from '../controls/Select.svelte';
  import TextField from '../controls/TextField.svelte';
  import { opening } from '../state/opening.svelte.ts';

  interface Props {
    options: ReadOptions;
    failure: Failure | undefined;
    onchange(options: ReadOptions): void;
  }

  const { options, failure, onchange }: Props = $props();
  const NUMBERS = [
    { key: 'sampleRate', label: 'Sampling rate', unit: 'Hz', help: 'For times in samples.' },
    {
      key: 'trialPeriod',
      label: 'A trial every',
      unit: 's',
      help: 'For a recording that holds trials at regular times.',
    },
    { key: 'trialLength', label: 'Trial length', unit: 's', help: 'Where the file does not say.' },
  ] as const;
  const FILES = [
    { key: 'trials', label: 'Trials table' },
    { key: 'unitTable', label: 'Unit table' },
    { key: 'signalFile', label: 'Signal file' },
  ] as const;
  const TIME_UNITS: [string, string][] = [
    ['', 'as the file says'],
    ['s', 'seconds'],
    ['ms', 'milliseconds'],
    ['us', 'microseconds'],
    ['samples', 'samples'],
  ];
  let mistyped = $state<string>();

  function setNumber(key: keyof ReadOptions, text: string): void {
    const value = text === '' ? undefined : Number(text);
    mistyped = value === undefined || (value > 0 && Number.isFinite(value)) ? undefined : key;
    if (!mistyped) onchange({ ...options, [key]: value });
  }

  async function chooseFile(key: keyof ReadOptions): Promise<void> {
    for (const path of await opening.choose(key === 'signalFile' ? 'recording' : 'table'))
      onchange({ ...options, [key]: path });
  }
</script>

<div class="fields">
  <div class:asked={failure?.option === 'timeUnit'}>
    <Select
      label="Times are in"
      options={TIME_UNITS}
      value={options.timeUnit ?? ''}
      onchange={(unit) => onchange({ ...options, timeUnit: (unit || undefined) as ReadOptions['timeUnit'] })}
    />
  </div>
  {#each NUMBERS as { key, ...described } (key)}
    <div class:asked={failure?.option === key}>
      <TextField
        {...described}
        value={String(options[key] ?? '')}
        problem={mistyped === key ? 'Give a number above 0.' : undefined}
        onchange={(text) => setNumber(key, text)}
      />
    </div>
  {/each}
  {#each FILES as { key, label } (key)}
    {@const path = options[key]}
    <div class="file" class:asked={failure?.option === key}>
      <span>{label}</span>
      {#if path === undefined}
        <button class="button" aria-label="Choose a {label.toLowerCase()}" onclick={() => chooseFile(key)}>
          Choose…
        </button>
      {:else}
        <button
          class="button"
          title="Remove {path}"
          onclick={() => onchange({ ...options, [key]: undefined })}
        >
          <span class="cut">{path.split(/[/\\]/).at(-1)}</span> ×
        </button>
      {/if}
    </div>
  {/each}
</div>

<style>
  .fields {
    display: grid;
    grid-template-columns: 1.4fr repeat(6, minmax(0, 1fr));
    align-items: start;
    gap: 10px;
  }
  .file {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 3px;
  }
  .asked :global(:is(input, select, button)) {
    border-color: var(--danger);
    box-shadow: 0 0 0 1px var(--danger);
  }
</style>
