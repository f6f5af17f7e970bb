<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { counted, duration } from '../../analysis/wording.ts';
  import Menu from '../controls/Menu.svelte';
  import { useChoices } from '../state/choices.svelte.ts';
  import { opening } from '../state/opening.svelte.ts';

  const choices = useChoices();
  const items = (['recording', 'folder'] as const).map((kind) => ({
    label: `Import a ${kind}…`,
    run: () => opening.obey({ name: 'choose', kind }),
  }));
</script>

<section aria-label="Sessions">
  <div class="row">
    <h2 class="caps grow">Sessions</h2>
    <Menu {items} look="icon" label="Add a session" align="start"><Plus size={15} /></Menu>
  </div>
  <ul>
    {#each choices.sessions as { name, trialTables, observedSeconds } (name)}
      {@const picked = name === choices.session?.name}
      <li>
        <button
          class="item"
          class:picked
          aria-current={picked}
          title={name}
          onclick={() => choices.pickSession(name)}
        >
          <span class="grow cut">{name}</span>
          <span class="soft">
            {trialTables.length > 0 ? counted(trialTables[0].trials, 'trial') : duration(observedSeconds)}
          </span>
        </button>
      </li>
    {/each}
  </ul>
</section>

<style>
  section {
    flex: none;
    max-height: 26%;
  }
</style>
