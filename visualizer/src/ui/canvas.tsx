import { useLayoutEffect, useRef } from 'preact/hooks';
import { Diagram } from '../chart/diagram.js';
import { measureDrawing } from '../chart/drawing.js';
import { exportSvg } from '../chart/export-svg.js';
import type { Highlight } from '../chart/highlight.js';
import { useDrawing } from '../chart/use-drawing.js';
import { createViewport, type Viewport } from '../chart/viewport.js';
import type { Definition } from '../engine.js';
import { Button } from './button.js';
import { download } from './download.js';
import { useKeys } from './use-keys.js';

interface Props {
  readonly definition: Definition;
  readonly highlight: Highlight;
  readonly isEmbedded?: boolean;
}

const zoomStep = 1.25;
const panOffsets: Record<string, readonly [number, number]> = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 60],
  ArrowDown: [0, -60],
};

/** Shows one chart, which the person can pan, zoom and export. */
export function Canvas({ definition, highlight, isEmbedded = false }: Props) {
  const svg = useRef<SVGSVGElement>(null);
  const scene = useRef<SVGGElement>(null);
  const viewport = useRef<Viewport | undefined>(undefined);
  const result = useDrawing(definition);
  const drawing = result?.drawing;
  const shownDefinition = result?.definition ?? definition;
  const title = [shownDefinition.id, shownDefinition.description].filter(Boolean).join(': ');

  useLayoutEffect(() => {
    if (svg.current && scene.current)
      viewport.current = createViewport(svg.current, scene.current, isEmbedded);
    return () => viewport.current?.close();
  }, [isEmbedded]);
  useLayoutEffect(() => drawing && viewport.current?.fit(measureDrawing(drawing)), [drawing]);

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
      <svg
        ref={svg}
        role="img"
        aria-label={`${title}.${highlight.active ? ` Now in ${highlight.active}.` : ''}`}
        tabindex={0}
        data-chart={drawing && shownDefinition.id}
        onKeyDown={pan}
      >
        <g ref={scene}>
          {drawing && <Diagram key={shownDefinition.id} drawing={drawing} highlight={highlight} />}
        </g>
      </svg>
      {!drawing && (
        <p class="canvas-note">{result ? 'This chart could not be laid out.' : 'Drawing the chart…'}</p>
      )}
      {!isEmbedded && (
        <div class="canvas-tools">
          <Button isIconOnly icon="plus" name="Zoom in" onPress={zoomIn} />
          <Button isIconOnly icon="minus" name="Zoom out" onPress={zoomOut} />
          <Button isIconOnly icon="fit" name="Fit to view" onPress={fit} />
          <Button isIconOnly icon="save" name="Export as SVG" onPress={save} />
        </div>
      )}
    </section>
  );
}
