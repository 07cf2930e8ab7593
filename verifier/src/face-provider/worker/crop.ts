import tf = require('@tensorflow/tfjs-core');

import type { Pixels } from './decode.js';

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A square region of the picture, rotated by `angle` radians. */
export interface Square {
  readonly centre: Point;
  readonly side: number;
  readonly angle: number;
}

/** Converts a point of the square, from 0 to 1 on each axis, to the picture's coordinates. */
export function toPicture({ centre, side, angle }: Square, { x, y }: Point): Point {
  const [cos, sin] = [side * Math.cos(angle), side * Math.sin(angle)];
  return { x: centre.x + cos * (x - 0.5) - sin * (y - 0.5), y: centre.y + sin * (x - 0.5) + cos * (y - 0.5) };
}

/** Cuts the square out, upright, at `size` pixels. */
export function crop(picture: Pixels, square: Square, size: number): tf.Tensor4D {
  const [cos, sin] = [square.side * Math.cos(square.angle), square.side * Math.sin(square.angle)];
  const corner = toPicture(square, { x: 0, y: 0 });
  return resample(picture, { corner, across: { x: cos, y: sin }, down: { x: -sin, y: cos } }, size);
}

/**
 * Cuts out a parallelogram as a square of `size` pixels. What lies outside the picture is black.
 * `tf.image.transform` does the same, but needs the whole picture as floats and is slower.
 */
export function resample(
  { rgb, width, height }: Pixels,
  { corner, across, down }: Readonly<Record<'corner' | 'across' | 'down', Point>>,
  size: number,
): tf.Tensor4D {
  const out = new Float32Array(size * size * 3);
  const rowLength = width * 3;
  const [stepX, stepY] = [across.x / size, across.y / size];
  for (let row = 0; row < size; row++) {
    let x = corner.x + (down.x * (row + 0.5)) / size + stepX / 2 - 0.5;
    let y = corner.y + (down.y * (row + 0.5)) / size + stepY / 2 - 0.5;
    for (let to = row * size * 3; to < (row + 1) * size * 3; to += 3, x += stepX, y += stepY) {
      if (!(x >= 0 && x < width - 1 && y >= 0 && y < height - 1)) continue;
      const right = x - (x | 0);
      const lower = y - (y | 0);
      for (let channel = 0, at = (y | 0) * rowLength + (x | 0) * 3; channel < 3; channel++, at++) {
        const above = (rgb[at] ?? 0) * (1 - right) + (rgb[at + 3] ?? 0) * right;
        const below = (rgb[at + rowLength] ?? 0) * (1 - right) + (rgb[at + rowLength + 3] ?? 0) * right;
        out[to + channel] = above + (below - above) * lower;
      }
    }
  }
  return tf.tensor4d(out, [1, size, size, 3]);
}

/** Finds, by least squares, the square that maps each `place` in it closest to its `point` in the picture. */
export function fitSquare(pairs: readonly { readonly place: Point; readonly point: Point }[]): Square {
  const places = findCentre(pairs.map(({ place }) => place));
  const points = findCentre(pairs.map(({ point }) => point));
  let [along, across, spread] = [0, 0, 0];
  for (const { place, point } of pairs) {
    const [u, v, x, y] = [place.x - places.x, place.y - places.y, point.x - points.x, point.y - points.y];
    along += u * x + v * y;
    across += u * y - v * x;
    spread += u * u + v * v;
  }
  const side = Math.hypot(along, across) / spread;
  const around = { centre: points, side, angle: Math.atan2(across, along) };
  return { ...around, centre: toPicture(around, { x: 1 - places.x, y: 1 - places.y }) };
}

export function findCentre(points: readonly Point[]): Point {
  const mean = (axis: keyof Point) => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  return { x: mean('x'), y: mean('y') };
}
