<!-- Stands in for the native dialogs in a browser. It shows the engine's disk, which over a tunnel is the server's. -->
<script lang="ts" module>
  let lastFolder: string | null = null;
</script>

<script lang="ts">
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import File from '@lucide/svelte/icons/file';
  import Folder from '@lucide/svelte/icons/folder';
  import Dialog from '../controls/Dialog.svelte';
  import { engine, live } from '../state/engine.svelte.ts';
  import type { FileQuestion } from '../state/opening.svelte.ts';
  import { Query } from '../state/query.svelte.ts';

  const { question }: { question: FileQuestion } = $props();
  const TITLES = {
    recording: 'Open a recording',
    folder: 'Open a folder',
    project: 'Open a project',
    table: 'Choose a table',
    recipe: 'Choose a recipe',
    destination: 'Export to a folder',
    save: 'Save project as',
  };
  const { kind } = $derived(question);
  let folder = $state(lastFolder);
  let typed = $state('');
  const listing = new Query(() => folder, engine.browse);
  const entries = $derived(
    listing.value?.entries.filter(
      ({ name, isFolder }) =>
        isFolder ||
        (kind === 'project' || kind === 'save' ? name.endsWith('.spikeweave') : kind !== 'destination'),
    ) ?? [],
  );

  function enter(path: string | null): void {
    folder = lastFolder = path;
    if (kind !== 'save') typed = '';
  }

  function submit(event?: Event): void {
    event?.preventDefault();
    const { folder: here = '', separator = '/' } = listing.value ?? {};
    const isWhole = /^([a-z]:)?[/\\]/i.test(typed);
    question.answer([isWhole ? typed : typed === '' ? here : here.replace(/[/\\]$/, '') + separator + typed]);
  }
</script>

<Dialog title={TITLES[kind]} width={620} onclose={() => question.answer([])}>
  <form id="path" onsubmit={submit}>
    <input
      type="text"
      aria-label="Name or path"
      spellcheck="false"
      placeholder={kind === 'save' ? `${live.project?.name} copy` : 'Choose below, or type a path'}
      bind:value={typed}
    />
  </form>
  <div class="row">
    <button
      class="icon"
      aria-label="Up one folder"
      disabled={listing.value?.parent === null}
      onclick={() => enter(listing.value?.parent ?? null)}
    >
      <ArrowUp size={15} />
    </button>
    <span class="soft cut">{listing.value?.folder ?? folder}</span>
  </div>
  <ul class="card" aria-label="Files">
    {#each entries as { name, path, isFolder } (path)}
      {@const Icon = isFolder ? Folder : File}
      <li>
        <button
          class="item"
          class:picked={name === typed}
          onclick={() => (isFolder ? enter(path) : (typed = name))}
          ondblclick={() => isFolder || typed === '' || submit()}
        >
          <Icon size={15} /><span class="grow cut">{name}</span>
        </button>
      </li>
    {:else}
      <li class="item soft">
        {listing.failure?.message ?? (listing.loading ? '' : 'Nothing here can be opened.')}
      </li>
    {/each}
  </ul>
  {#snippet actions()}
    {@const takesFolder = kind === 'recording' || kind === 'folder' || kind === 'destination'}
    <button class="button primary" form="path" disabled={typed === '' && !takesFolder}>
      {kind === 'save'
        ? 'Save'
        : kind === 'destination'
          ? 'Export here'
          : typed === '' && takesFolder
            ? 'Open this folder'
            : 'Open'}
    </button>
  {/snippet}
</Dialog>

<style>
  ul {
    height: 320px;
    padding: 4px;
    overflow: auto;
  }
</style>
