import { select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from 'd3-zoom';
import { type Box, getBottom, getCentre, getRight } from './geometry.js';

export interface Viewport {
  /** Shows the whole of `extent`, and keeps doing so through resizes until the person pans or zooms. */
  fit(): void;
  /** Fits a new chart. One that would be too small to read is shown in part, around `focus`. */
  show(extent: Box, focus: Box | undefined): void;
  /** Pans to `focus` if it is out of view, unless the person has moved the chart. */
  follow(focus: Box | undefined): void;
  zoomBy(factor: number): void;
  panBy(x: number, y: number): void;
  close(): void;
}

const maxFitScale = 1.4;
const minLegibleScale = 0.6;
/** A narrower view, as on a phone, accepts smaller text, so that it still shows a level whole. */
const fullWidth = 500;
const partialViewScale = 0.85;

/**
 * Pans and zooms `scene`. When embedded, it ignores the plain wheel and one-finger drags, so that the outer page
 * can still scroll.
 */
export function createViewport(svg: SVGSVGElement, scene: SVGGElement, isEmbedded: boolean): Viewport {
  const margin = isEmbedded ? 6 : 10;
  const toolsWidth = isEmbedded ? 0 : 36;
  const surface = select(svg);
  let extent: Box | undefined;
  let focus: Box | undefined;
  let mode: 'automatic' | 'whole' | 'manual' = 'automatic';

  const behaviour = zoom<SVGSVGElement, unknown>()
    .scaleExtent([0.05, 4])
    .filter((event: WheelEvent & TouchEvent) => {
      if (event.type === 'wheel') return event.ctrlKey || !isEmbedded;
      if (event.type === 'touchstart') return event.touches.length > 1 || !isEmbedded;
      return !event.button;
    })
    .on('zoom', ({ transform }: D3ZoomEvent<SVGSVGElement, unknown>) => {
      mode = 'manual';
      scene.setAttribute('transform', transform.toString());
    });
  surface.call(behaviour).on('dblclick.zoom', () => fit());

  function place(nextMode: typeof mode): void {
    const width = svg.clientWidth - 2 * margin - toolsWidth;
    const height = svg.clientHeight - 2 * margin;
    if (extent && width > 0 && height > 0) {
      const fitScale = Math.min(maxFitScale, width / extent.width, height / extent.height);
      const isLegible = fitScale >= minLegibleScale * Math.min(1, width / fullWidth);
      const scale = nextMode === 'automatic' && !isLegible ? partialViewScale : fitScale;
      const centre = focus ? getCentre(focus) : extent;
      const spareWidth = width - scale * extent.width;
      const spareHeight = height - scale * extent.height;
      const centreWithin = (offset: number, spare: number) => Math.max(spare, Math.min(0, offset));
      const left =
        spareWidth >= 0
          ? Math.min(spareWidth, (spareWidth + toolsWidth) / 2)
          : centreWithin(width / 2 - scale * (centre.x - extent.x), spareWidth);
      const top =
        spareHeight >= 0
          ? spareHeight / 2
          : centreWithin(height / 2 - scale * (centre.y - extent.y), spareHeight);
      behaviour.transform(
        surface,
        zoomIdentity
          .translate(margin + left, margin + top)
          .scale(scale)
          .translate(-extent.x, -extent.y),
      );
    }
    mode = nextMode;
  }

  function isInView(box: Box): boolean {
    const transform = zoomTransform(svg);
    const [left, top] = transform.apply([box.x, box.y]);
    const [right, bottom] = transform.apply([getRight(box), getBottom(box)]);
    return left >= 0 && top >= 0 && right <= svg.clientWidth && bottom <= svg.clientHeight;
  }

  const fit = () => place('whole');
  const observer = new ResizeObserver(() => mode !== 'manual' && place(mode));
  observer.observe(svg);

  return {
    fit,
    show(nextExtent, nextFocus) {
      [extent, focus] = [nextExtent, nextFocus];
      place('automatic');
    },
    follow(nextFocus) {
      focus = nextFocus;
      if (mode === 'automatic' && focus && !isInView(focus)) place(mode);
    },
    zoomBy: (factor) => behaviour.scaleBy(surface, factor),
    panBy(x, y) {
      const { k } = zoomTransform(svg);
      behaviour.translateBy(surface, x / k, y / k);
    },
    close: () => observer.disconnect(),
  };
}
