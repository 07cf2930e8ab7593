import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { formatPath } from '../attempts/state-path.js';
import { buildChart } from '../chart/chart.js';
import { listChecks } from '../chart/checks.js';
import { type ChildLink, Diagram } from '../chart/diagram.js';
import { measureDrawing } from '../chart/drawing.js';
import { exportSvg } from '../chart/export-svg.js';
import type { Highlight } from '../chart/highlight.js';
import { useDrawing } from '../chart/use-drawing.js';
import { createViewport, type Viewport } from '../chart/viewport.js';
import { chartLimits, type Definition } from '../engine.js';
import { Button } from './button.js';
import { download } from './download.js';
import { useKeys } from './use-keys.js';

interface Props {
  readonly definition: Definition;
  readonly highlight: Highlight;
  readonly links: readonly ChildLink[];
  readonly isEmbedded?: boolean;
}

const zoomStep = 1.25;
const panOffsets: Record<string, readonly [number, number]> = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 60],
  ArrowDown: [0, -60],
};

const explainMissingDrawing = ({ isTooLarge }: Definition) =>
  isTooLarge
    ? `This chart is too large to draw. The limits are ${chartLimits.parts} states and transitions, ${chartLimits.depth} levels of nesting and ${chartLimits.bytes / 1000} kB. Its steps are still listed.`
    : 'This chart could not be laid out.';

/** Shows one chart, which the person can pan, zoom and export. */
export function Canvas({ definition, highlight, links, isEmbedded = false }: Props) {
  const svg = useRef<SVGSVGElement>(null);
  const scene = useRef<SVGGElement>(null);
  const viewport = useRef<Viewport | undefined>(undefined);
  const [wantsChecks, setWantsChecks] = useState(false);
  const checks = useMemo(() => listChecks(buildChart(definition)), [definition]);
  const needsChecks = checks.some(({ path }) => highlight.visited.has(path));
  const showsChecks = wantsChecks || needsChecks;
  const result = useDrawing(definition, showsChecks);
  const drawing = result?.definition.isTooLarge ? undefined : result?.drawing;
  const focus = drawing?.states.find(({ state }) => highlight.active.includes(state.path));
  const shownDefinition = result?.definition ?? definition;
  const title = [shownDefinition.id, shownDefinition.description].filter(Boolean).join(': ');

  useLayoutEffect(() => {
    if (svg.current && scene.current)
      viewport.current = createViewport(svg.current, scene.current, isEmbedded);
    return () => viewport.current?.close();
  }, [isEmbedded]);
  useLayoutEffect(() => drawing && viewport.current?.show(measureDrawing(drawing), focus), [drawing]);
  useLayoutEffect(() => viewport.current?.follow(focus), [focus]);

  const zoomIn = () => viewport.current?.zoomBy(zoomStep);
  const zoomOut = () => viewport.current?.zoomBy(1 / zoomStep);
  const fit = () => viewport.current?.fit();
  function save(): void {
    const diagram = scene.current?.querySelector('g');
    if (diagram) download(`stepup-${shownDefinition.id}.svg`, 'image/svg+xml', exportSvg(diagram, title));
  }
  function pan(event: KeyboardEvent): void {
    const offset = panOffsets[event.key];
    if (!offset) return;
    event.preventDefault();
    viewport.current?.panBy(...offset);
  }
  useKeys({ '+': zoomIn, '=': zoomIn, '-': zoomOut, f: fit });

  return (
    <section class="canvas" aria-label="Chart">
      {/* biome-ignore lint/a11y/useSemanticElements: an image may hold no buttons, and SVG has no fieldset */}
      <svg
        ref={svg}
        role="group"
        aria-label={`${title}.${highlight.active[0] ? ` Now in ${highlight.active.map(formatPath).join(', ')}.` : ''}`}
        tabindex={0}
        data-chart={drawing && shownDefinition.id}
        onKeyDown={pan}
      >
        <g ref={scene}>
          {drawing && (
            <Diagram key={shownDefinition.id} drawing={drawing} highlight={highlight} links={links} />
          )}
        </g>
      </svg>
      {!drawing && (
        <p class="canvas-note">{result ? explainMissingDrawing(result.definition) : 'Drawing the chart…'}</p>
      )}
      {!isEmbedded && (
        <div class="canvas-tools">
          {checks.length > 0 && (
            <Button
              isIconOnly
              icon={showsChecks ? 'fold' : 'unfold'}
              name={`${showsChecks ? 'Hide' : 'Show'} the checks of an earlier answer`}
              isDisabled={needsChecks}
              onPress={() => setWantsChecks(!wantsChecks)}
            />
          )}
          <Button isIconOnly icon="plus" name="Zoom in" onPress={zoomIn} />
          <Button isIconOnly icon="minus" name="Zoom out" onPress={zoomOut} />
          <Button isIconOnly icon="fit" name="Fit to view" onPress={fit} />
          <Button isIconOnly icon="save" name="Export as SVG" onPress={save} />
        </div>
      )}
    </section>
  );
}
