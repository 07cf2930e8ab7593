export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export type Box = Point & Size;

export const getRight = ({ x, width }: Box) => x + width;
export const getBottom = ({ y, height }: Box) => y + height;
export const getCentre = ({ x, y, width, height }: Box): Point => ({ x: x + width / 2, y: y + height / 2 });

export const translate = <T extends Point>(shape: T, offset: Point): T => ({
  ...shape,
  x: shape.x + offset.x,
  y: shape.y + offset.y,
});

export function getBoundingBox(shapes: readonly (Point & Partial<Size>)[]): Box {
  const x = Math.min(...shapes.map((shape) => shape.x));
  const y = Math.min(...shapes.map((shape) => shape.y));
  return {
    x,
    y,
    width: Math.max(...shapes.map((shape) => shape.x + (shape.width ?? 0))) - x,
    height: Math.max(...shapes.map((shape) => shape.y + (shape.height ?? 0))) - y,
  };
}

const distance = (a: Point, b: Point) => Math.hypot(b.x - a.x, b.y - a.y);

/** Returns the point that is `length` away from `from`, in the direction of `to`. */
function moveTowards(from: Point, to: Point, length: number): Point {
  const fraction = length / (distance(from, to) || 1);
  return { x: from.x + (to.x - from.x) * fraction, y: from.y + (to.y - from.y) * fraction };
}

const formatPoint = ({ x, y }: Point) => `${x.toFixed(1)} ${y.toFixed(1)}`;

const cornerRadius = 8;
const headLength = 7;

/** Finds the middle of the arrowhead's base. The line stops there, because its width would blunt the tip. */
function findArrowheadBase(points: readonly Point[], tip: Point): Point {
  const from = points.findLast((point) => distance(point, tip) > 0.5) ?? tip;
  return moveTowards(tip, from, headLength);
}

/** Builds an SVG path with rounded corners that follows the route as far as the arrowhead. */
export function buildLinePath(route: readonly Point[]): string {
  const tip = route.at(-1);
  const points = tip ? route.with(-1, findArrowheadBase(route, tip)) : [];
  const commands = points.map((point, index) => {
    const [before, after] = [points[index - 1], points[index + 1]];
    if (!before || !after) return `${before ? 'L' : 'M'}${formatPoint(point)}`;
    const radius = Math.min(cornerRadius, distance(before, point) / 2, distance(point, after) / 2);
    return `L${formatPoint(moveTowards(point, before, radius))}Q${formatPoint(point)} ${formatPoint(moveTowards(point, after, radius))}`;
  });
  return commands.join('');
}

/** Builds an SVG path for the arrowhead at the end of the route. */
export function buildArrowheadPath(route: readonly Point[]): string {
  const tip = route.at(-1);
  if (!tip) return '';
  const base = findArrowheadBase(route, tip);
  const [x, y] = [(tip.y - base.y) * 0.6, (base.x - tip.x) * 0.6];
  return `M${formatPoint(tip)}L${formatPoint(translate(base, { x, y }))}L${formatPoint(translate(base, { x: -x, y: -y }))}Z`;
}
