<!-- One session's units or channels beside the names under which they are matched, which can be changed. -->
<script lang="ts">
  import { matchEdit } from '../../analysis/data/matching.ts';
  import type { Match } from '../../analysis/data/matching.ts';
  import { counted, listed } from '../../analysis/wording.ts';
  import Dialog from '../controls/Dialog.svelte';
  import Select from '../controls/Select.svelte';

  interface Props {
    match: Match;
    edits: readonly string[];
    problem: string | undefined;
    /** Each change applies at once, so that the table shows its effect. */
    onchange(edits: string[]): void;
    onclose(keep: boolean): void;
  }

  const { match, edits, problem, onchange, onclose }: Props = $props();
  const bySession = $derived(Map.groupBy(match.members, ({ session }) => session));
  let wanted = $state('');
  const session = $derived(bySession.has(wanted) ? wanted : [...bySession.keys()][0]);
  const members = $derived(bySession.get(session) ?? []);
  const pools = $derived(Map.groupBy(members, ({ node }) => node));
  const unmatched = (session: string): string[] =>
    bySession.get(session)?.flatMap(({ name, reason }) => (reason ? name : [])) ?? [];

  function rename(member: string, node: string): void {
    const others = edits.filter((edit) => !edit.startsWith(matchEdit(session, member, '')));
    onchange([...others, matchEdit(session, member, node.trim())]);
  }
</script>

<Dialog title="Match across sessions" width={640} onclose={() => onclose(false)}>
  <p>
    {counted(match.nodes.length, 'name is', 'names are')} in every session. Type another name to change a match,
    or none to leave one out.
  </p>
  <Select
    label="Session"
    options={[...bySession.keys()].map((name) => [
      name,
      `${name} (${listed(unmatched(name), 4) || 'none'} left out)`,
    ])}
    value={session}
    onchange={(name) => (wanted = name)}
  />
  {#if problem}<p class="problem" role="alert">{problem}</p>{/if}
  <div class="rows">
    <table>
      <thead><tr><th>In this session</th><th>Matched as</th><th>Outcome</th></tr></thead>
      <tbody>
        {#each members as { name, node, reason } (`${session} ${name}`)}
          {@const pooled = pools.get(node)?.length ?? 1}
          <tr>
            <td>{name}</td>
            <td>
              <input
                type="text"
                aria-label="Match {name} as"
                value={node ?? ''}
                onchange={(event) => rename(name, event.currentTarget.value)}
              />
            </td>
            <td class:soft={!reason}>
              {reason ? `Left out: ${reason}` : pooled > 1 ? `Matched, in a pool of ${pooled}` : 'Matched'}
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
  {#snippet actions()}
    <button class="button" disabled={edits.length === 0} onclick={() => onchange([])}>
      Undo all changes
    </button>
    <button class="button primary" onclick={() => onclose(true)}>Done</button>
  {/snippet}
</Dialog>

<style>
  .rows {
    height: 380px;
    overflow: auto;
  }
  table {
    width: 100%;
    table-layout: fixed;
  }
  th {
    position: sticky;
    top: 0;
    background: var(--surface);
    font-weight: 600;
    text-align: left;
  }
  td {
    padding: 2px 12px 2px 0;
    overflow-wrap: anywhere;
  }
  th:last-child {
    width: 45%;
  }
</style>
