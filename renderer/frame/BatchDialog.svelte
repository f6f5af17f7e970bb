<!-- Saves results and figures as a recipe, and runs a recipe on many recordings. -->
<script lang="ts">
  import Checks from '../controls/Checks.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import FileField from '../opening/FileField.svelte';
  import { engine, live } from '../state/engine.svelte.ts';
  import { attempt, notify, save } from '../state/notices.svelte.ts';
  import { opening } from '../state/opening.svelte.ts';

  const { onclose }: { onclose(): void } = $props();
  const options = [
    ...(live.project?.results ?? []).map(({ id, name }) => ({ value: `results ${id}`, label: name })),
    ...(live.project?.figures ?? []).map(({ id, figure }) => ({
      value: `figures ${id}`,
      label: figure.name,
    })),
  ];
  let ticked = $state.raw(options.map(({ value }) => value));
  let file = $state<string>();
  let paths = $state.raw<string[]>([]);
  let out = $state<string>();
  let merge = $state(true);
  const idsOf = (kind: string): number[] =>
    ticked.flatMap((value) => (value.startsWith(kind) ? Number(value.split(' ')[1]) : []));
  const parts = $derived({ results: idsOf('results'), figures: idsOf('figures') });

  async function add(kind: 'recording' | 'folder'): Promise<void> {
    const chosen = await opening.choose(kind);
    paths = [...paths, ...chosen.filter((path) => !paths.includes(path))];
  }

  async function saveRecipe(): Promise<void> {
    const recipe = engine.exportRecipe(parts);
    await save(recipe);
    const warnings = await recipe.then(
      (own) => own.warnings,
      () => [],
    );
    if (warnings.length > 0) notify({ text: warnings.join(' '), stays: true });
  }

  async function run(): Promise<void> {
    const started = engine.batch({ recipe: file ?? parts, paths, out: String(out), merge });
    onclose();
    const { summary, warnings } = await started;
    notify({ text: [...warnings, summary].join(' '), stays: true });
  }
</script>

<Dialog title="Run on many recordings" width={560} {onclose}>
  {#if file === undefined && options.length > 0}
    <Checks
      label="Results and figures to repeat"
      {options}
      value={ticked}
      onchange={(chosen) => (ticked = chosen)}
    />
  {:else if file === undefined}
    <p class="soft">Run some analyses on one recording first, or choose a saved recipe.</p>
  {/if}
  <FileField
    label="Saved recipe"
    kind="recipe"
    help="In place of this project’s results."
    value={file}
    onchange={(path) => (file = path)}
  />
  <div class="row">
    <span class="grow">Recordings</span>
    <button class="button" onclick={() => add('recording')}>Add files…</button>
    <button class="button" onclick={() => add('folder')}>Add a folder…</button>
  </div>
  {#if paths.length > 0}
    <Checks
      label="Each is analysed by itself. Untick one to take it out."
      options={paths.map((path) => ({ value: path, label: path }))}
      value={paths}
      onchange={(kept) => (paths = kept)}
    />
  {/if}
  <FileField
    label="Folder for the results"
    kind="destination"
    help="What is done there already is skipped."
    value={out}
    onchange={(path) => (out = path)}
  />
  <label class="row">
    <input type="checkbox" bind:checked={merge} />Also add the sessions and results to this project
  </label>
  {#snippet actions()}
    <button class="button" disabled={file !== undefined || ticked.length === 0} onclick={saveRecipe}>
      Save recipe
    </button>
    <button
      class="button primary"
      disabled={paths.length === 0 || out === undefined || (file === undefined && ticked.length === 0)}
      onclick={() => attempt(run)}
    >
      Run batch
    </button>
  {/snippet}
</Dialog>
