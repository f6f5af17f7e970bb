<!-- The boxes say which channels of the signal are drawn and analysed. -->
<script lang="ts">
  import type { Member } from '../../analysis/data/matching.ts';
  import { useChoices } from '../state/choices.svelte.ts';

  const { channels }: { channels: Member[] } = $props();
  const choices = useChoices();
  const used = $derived(channels.filter(({ name }) => !choices.omittedChannels.includes(name)).length);

  function use(some: Member[], wanted: boolean): void {
    const names = some.map(({ name }) => name);
    choices.omittedChannels = choices.omittedChannels
      .filter((name) => !names.includes(name))
      .concat(wanted ? [] : names);
  }
</script>

<section aria-label="Channels">
  <label class="row">
    <input
      type="checkbox"
      aria-label="Use all channels"
      checked={used === channels.length}
      onchange={(event) => use(channels, event.currentTarget.checked)}
    />
    <span class="caps grow">Channels · {used} of {channels.length}</span>
  </label>
  <ul>
    {#each channels as channel (channel.name)}
      <li>
        <label class="item">
          <input
            type="checkbox"
            aria-label="Use channel {channel.name}"
            checked={!choices.omittedChannels.includes(channel.name)}
            onchange={(event) => use([channel], event.currentTarget.checked)}
          />
          <span class="grow cut">{channel.name}</span>
          <span class="soft cut">{channel.area}</span>
        </label>
      </li>
    {/each}
  </ul>
</section>

<style>
  input {
    accent-color: var(--soft);
  }
</style>
