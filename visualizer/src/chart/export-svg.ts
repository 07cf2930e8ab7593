const namespace = 'http://www.w3.org/2000/svg';
const margin = 20;
const paintProperties = [
  'fill',
  'stroke',
  'stroke-width',
  'stroke-dasharray',
  'stroke-linecap',
  'stroke-linejoin',
];

/** Serializes the diagram as it looks now, to an SVG file that needs no stylesheet, script or font. */
export function exportSvg(diagram: SVGGElement, title: string): string {
  const copy = diagram.cloneNode(true) as SVGGElement;
  const shapes = 'rect, path, circle, text';
  const copies = copy.querySelectorAll(shapes);
  diagram.querySelectorAll(shapes).forEach((shape, index) => {
    const style = getComputedStyle(shape);
    for (const property of paintProperties)
      copies[index]?.setAttribute(property, style.getPropertyValue(property));
    // A fixed text length makes the text fit its box, whichever font the viewer has.
    if (shape instanceof SVGTextElement) {
      copies[index]?.setAttribute('textLength', shape.getComputedTextLength().toFixed(1));
      copies[index]?.setAttribute('lengthAdjust', 'spacingAndGlyphs');
    }
  });

  for (const button of copy.querySelectorAll('.open')) button.remove();

  const box = diagram.getBBox();
  const [x, y] = [Math.floor(box.x - margin), Math.floor(box.y - margin)];
  const [width, height] = [Math.ceil(box.width + 2 * margin), Math.ceil(box.height + 2 * margin)];
  const fill = getComputedStyle(diagram.ownerSVGElement ?? diagram).backgroundColor;
  const svg = createSvgElement('svg', {
    viewBox: `${x} ${y} ${width} ${height}`,
    width,
    height,
    role: 'img',
  });
  const name = createSvgElement('title', {});
  name.textContent = title;
  svg.append(name, createSvgElement('rect', { x, y, width, height, fill }), copy);
  return `${new XMLSerializer().serializeToString(svg)}\n`;
}

function createSvgElement(name: string, attributes: Record<string, string | number>): SVGElement {
  const created = document.createElementNS(namespace, name);
  for (const [key, value] of Object.entries(attributes)) created.setAttribute(key, String(value));
  return created;
}
