<!-- Picks the moment that a changing network is shown at, and plays through them all. -->
<script lang="ts">
  import Pause from '@lucide/svelte/icons/pause';
  import Play from '@lucide/svelte/icons/play';
  import { nearest } from '../../analysis/changing/courses.ts';
  import type { NetworkChart } from '../../analysis/charts/chart.ts';
  import { rounded } from '../../analysis/wording.ts';
  import { useChoices } from '../state/choices.svelte.ts';

  interface Props {
    moments: NonNullable<NetworkChart['moments']>;
    /** The charts have yet to catch up, so playing waits. */
    busy: boolean;
  }

  const { moments, busy }: Props = $props();
  const choices = useChoices();
  /** In ms. */
  const [WHOLE_PLAY, LONGEST_FRAME] = [12_000, 500];
  const { times } = $derived(moments);
  const at = $derived(choices.time === undefined ? moments.at : nearest(times, choices.time));
  const text = $derived(`${rounded(times[at], 5)} s`);
  let playing = $state(false);

  function toggle(): void {
    if (!playing && at === times.length - 1) choices.time = times[0];
    playing = !playing;
  }

  $effect(() => {
    if (!playing || busy) return;
    const next = times.at(at + 1);
    if (next === undefined) return void (playing = false);
    const timer = setTimeout(() => (choices.time = next), Math.min(LONGEST_FRAME, WHOLE_PLAY / times.length));
    return () => clearTimeout(timer);
  });
</script>

<div class="row card">
  <button
    class="icon"
    aria-label={playing ? 'Pause' : 'Play'}
    title={playing ? 'Pause' : 'Play'}
    onclick={toggle}
  >
    {#if playing}<Pause size={15} />{:else}<Play size={15} />{/if}
  </button>
  <span class="soft">{moments.label.replace(' (s)', '')}</span>
  <input
    class="grow"
    type="range"
    aria-label="Time shown"
    aria-valuetext={text}
    min="0"
    max={times.length - 1}
    value={at}
    oninput={(event) => (choices.time = times[event.currentTarget.valueAsNumber])}
  />
  <output>{text}</output>
</div>

<style>
  div {
    position: sticky;
    z-index: 2;
    top: -16px;
    flex: none;
    padding: 4px 12px 4px 6px;
  }
  input {
    padding: 0;
    accent-color: var(--accent);
  }
  output {
    min-width: 64px;
    font-variant-numeric: tabular-nums;
    text-align: right;
  }
</style>
