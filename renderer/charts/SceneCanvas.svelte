<!-- Rasters, maps and grids: the export's own shapes, painted on a canvas. -->
<script lang="ts">
  import { devicePixelRatio } from 'svelte/reactivity/window';
  import type { Span } from '../../analysis/data/intervals.ts';
  import { contains, encloses } from '../../figures/scene.ts';
  import type { Hit, Point, Scene } from '../../figures/scene.ts';
  import { paintShapes } from './paint.ts';

  interface Props {
    scene: Scene;
    onhit?: (hit: Hit) => void;
    /** Drawing around the nodes of a map gives their places in it. */
    onlasso?: (nodes: number[]) => void;
    /** Dragging picks a span of time; a double click gives undefined. */
    onzoom?: (span: Span | undefined) => void;
  }

  const { scene, onhit, onlasso, onzoom }: Props = $props();
  const LEAST_DRAG = 5;
  let pointer = $state.raw<Point>();
  let anchor = $state<number>();
  let outline = $state.raw<Point[]>([]);
  const lassoed = $derived(
    outline.some(([x, y]) => Math.hypot(x - outline[0][0], y - outline[0][1]) >= LEAST_DRAG),
  );
  const hit = $derived(pointer && scene.hitAt?.(pointer));
  const dragged = $derived.by((): Span | undefined => {
    const box = scene.timeline?.box;
    if (!box || !pointer || anchor === undefined || Math.abs(pointer[0] - anchor) < LEAST_DRAG)
      return undefined;
    return [
      Math.max(box.left, Math.min(anchor, pointer[0])),
      Math.min(box.right, Math.max(anchor, pointer[0])),
    ];
  });

  function paint(canvas: HTMLCanvasElement): void {
    const ratio = devicePixelRatio.current ?? 1;
    canvas.width = Math.round(scene.width * ratio);
    canvas.height = Math.round(scene.height * ratio);
    const context = canvas.getContext('2d');
    context?.scale(ratio, ratio);
    if (context) paintShapes(context, scene.shapes);
  }

  function press(event: PointerEvent & { currentTarget: HTMLElement }): void {
    pointer = [event.offsetX, event.offsetY];
    if (onlasso) outline = [pointer];
    else if (onzoom && scene.timeline && contains(scene.timeline.box, pointer)) anchor = event.offsetX;
    else return;
    event.currentTarget.setPointerCapture(event.pointerId);
  }

  function move(event: PointerEvent): void {
    pointer = [event.offsetX, event.offsetY];
    if (outline.length > 0) outline = [...outline, pointer];
  }

  function release(): void {
    if (dragged && scene.timeline) {
      const { box, domain } = scene.timeline;
      const perPixel = (domain[1] - domain[0]) / (box.right - box.left);
      if (perPixel > 1e-6) onzoom?.(dragged.map((x) => domain[0] + (x - box.left) * perPixel) as Span);
    } else if (lassoed) {
      onlasso?.((scene.nodes ?? []).flatMap((point, node) => (encloses(outline, point) ? node : [])));
    } else if (hit) {
      onhit?.(hit);
    }
    anchor = undefined;
    outline = [];
  }
</script>

<canvas
  style:width="{scene.width}px"
  style:height="{scene.height}px"
  style:cursor={hit && onhit ? 'pointer' : onlasso && 'crosshair'}
  onpointermove={move}
  onpointerleave={() => (pointer = undefined)}
  onpointerdown={press}
  onpointerup={release}
  ondblclick={() => onzoom?.(undefined)}
  {@attach paint}
></canvas>
{#if dragged && scene.timeline}
  {@const { top, bottom } = scene.timeline.box}
  <div
    class="span"
    style:left="{dragged[0]}px"
    style:width="{dragged[1] - dragged[0]}px"
    style:top="{top}px"
    style:height="{bottom - top}px"
  ></div>
{:else if lassoed}
  <svg width={scene.width} height={scene.height}><polygon points={outline.join(' ')} /></svg>
{:else if hit && pointer}
  <div
    class="tip"
    style:left="{pointer[0]}px"
    style:top="{pointer[1] - 30}px"
    style:translate="{(-100 * pointer[0]) / scene.width}%"
  >
    {hit.text}
  </div>
{/if}

<style>
  canvas,
  svg,
  div {
    position: absolute;
  }
  svg,
  div {
    pointer-events: none;
  }
  polygon {
    fill: var(--accent);
    fill-opacity: 0.15;
    stroke: var(--accent);
  }
  .span {
    background: var(--accent);
    opacity: 0.18;
  }
  .tip {
    z-index: 1;
    padding: 2px 7px;
    border-radius: 5px;
    background: var(--ink);
    color: var(--surface);
    font-size: 12px;
    white-space: nowrap;
  }
</style>
