import { select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from 'd3-zoom';
import type { Box } from './geometry.js';

export interface Viewport {
  /** Shows the whole of `extent`, and keeps doing so through resizes until the person pans or zooms. */
  fit(extent?: Box): void;
  zoomBy(factor: number): void;
  panBy(x: number, y: number): void;
  close(): void;
}

const margin = 10;
const maxFitScale = 1.4;

/**
 * Pans and zooms `scene`. When embedded, it ignores the plain wheel and one-finger drags, so that the outer page
 * can still scroll.
 */
export function createViewport(svg: SVGSVGElement, scene: SVGGElement, isEmbedded: boolean): Viewport {
  const toolsWidth = isEmbedded ? 0 : 36;
  const surface = select(svg);
  let extent: Box | undefined;
  let isFitted = true;

  const behaviour = zoom<SVGSVGElement, unknown>()
    .scaleExtent([0.2, 4])
    .filter((event: WheelEvent & TouchEvent) => {
      if (event.type === 'wheel') return event.ctrlKey || !isEmbedded;
      if (event.type === 'touchstart') return event.touches.length > 1 || !isEmbedded;
      return !event.button;
    })
    .on('zoom', ({ transform }: D3ZoomEvent<SVGSVGElement, unknown>) => {
      isFitted = false;
      scene.setAttribute('transform', transform.toString());
    });
  surface.call(behaviour).on('dblclick.zoom', () => fit());

  function fit(next = extent): void {
    extent = next;
    const width = svg.clientWidth - 2 * margin - toolsWidth;
    const height = svg.clientHeight - 2 * margin;
    if (extent && width > 0 && height > 0) {
      const scale = Math.min(maxFitScale, width / extent.width, height / extent.height);
      const spareWidth = width - scale * extent.width;
      const left = margin + Math.min(spareWidth, (spareWidth + toolsWidth) / 2);
      const top = margin + (height - scale * extent.height) / 2;
      behaviour.transform(
        surface,
        zoomIdentity.translate(left, top).scale(scale).translate(-extent.x, -extent.y),
      );
    }
    isFitted = true;
  }

  const observer = new ResizeObserver(() => isFitted && fit());
  observer.observe(svg);

  return {
    fit,
    zoomBy: (factor) => behaviour.scaleBy(surface, factor),
    panBy(x, y) {
      const { k } = zoomTransform(svg);
      behaviour.translateBy(surface, x / k, y / k);
    },
    close: () => observer.disconnect(),
  };
}
