import { useLayoutEffect, useRef } from 'preact/hooks';
import { type Camera, createCamera } from '../chart/camera.js';
import { Diagram } from '../chart/diagram.js';
import { extentOf } from '../chart/drawing.js';
import { exportSvg } from '../chart/export-svg.js';
import type { Highlight } from '../chart/highlight.js';
import { useDrawing } from '../chart/use-drawing.js';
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
const pans: Record<string, readonly [number, number]> = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 60],
  ArrowDown: [0, -60],
};

/** One chart, to pan, zoom and export. */
export function Canvas({ definition, highlight, isEmbedded = false }: Props) {
  const svg = useRef<SVGSVGElement>(null);
  const scene = useRef<SVGGElement>(null);
  const camera = useRef<Camera | undefined>(undefined);
  const result = useDrawing(definition);
  const drawing = result?.drawing;
  const shown = result?.definition ?? definition;
  const title = [shown.id, shown.description].filter(Boolean).join(': ');

  useLayoutEffect(() => {
    if (svg.current && scene.current) camera.current = createCamera(svg.current, scene.current, isEmbedded);
    return () => camera.current?.close();
  }, [isEmbedded]);
  useLayoutEffect(() => drawing && camera.current?.fit(extentOf(drawing)), [drawing]);

  const zoomIn = () => camera.current?.zoomBy(zoomStep);
  const zoomOut = () => camera.current?.zoomBy(1 / zoomStep);
  const fit = () => camera.current?.fit();
  function save(): void {
    const diagram = scene.current?.querySelector('g');
    if (diagram) download(`stepup-${shown.id}.svg`, 'image/svg+xml', exportSvg(diagram, title));
  }
  function pan(event: KeyboardEvent): void {
    const by = pans[event.key];
    if (!by) return;
    event.preventDefault();
    camera.current?.panBy(...by);
  }
  useKeys({ '+': zoomIn, '=': zoomIn, '-': zoomOut, f: fit });

  return (
    <section class="canvas" aria-label="Chart">
      <svg
        ref={svg}
        role="img"
        aria-label={`${title}.${highlight.active ? ` Now in ${highlight.active}.` : ''}`}
        tabindex={0}
        data-chart={drawing && shown.id}
        onKeyDown={pan}
      >
        <g ref={scene}>{drawing && <Diagram key={shown.id} drawing={drawing} highlight={highlight} />}</g>
      </svg>
      {!drawing && (
        <p class="canvas-note">{result ? 'This chart could not be laid out.' : 'Drawing the chart…'}</p>
      )}
      {!isEmbedded && (
        <div class="canvas-tools">
          <Button isBare icon="plus" name="Zoom in" onPress={zoomIn} />
          <Button isBare icon="minus" name="Zoom out" onPress={zoomOut} />
          <Button isBare icon="fit" name="Fit to view" onPress={fit} />
          <Button isBare icon="save" name="Export as SVG" onPress={save} />
        </div>
      )}
    </section>
  );
}
