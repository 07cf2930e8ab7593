const paths = {
  plus: 'M8 3v10M3 8h10',
  minus: 'M3 8h10',
  fit: 'M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10',
  save: 'M8 2.5v8M5 7.5l3 3 3-3M3 13.5h10',
  open: 'M2 12.5v-9h4l1.5 2H14v7z',
  clear: 'M3 4.5h10M6.5 2.5h3M4.5 4.5l.5 9h6l.5-9',
  close: 'M4 4l8 8M12 4l-8 8',
  theme: 'M13.2 9.6A5.5 5.5 0 0 1 6.4 2.8a5.5 5.5 0 1 0 6.8 6.8z',
  keys: 'M1.5 4h13v8h-13zM4.5 6.7h.01M8 6.7h.01M11.5 6.7h.01M5 9.5h6',
  undo: 'M5.5 3L2.5 6l3 3M2.5 6h7a3.5 3.5 0 0 1 0 7H7',
  restart: 'M3.5 3v10M12.5 3.5v9L6 8z',
  play: 'M4.5 3v10l8-5z',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  next: 'M12.5 3v10M3.5 3.5v9L10 8z',
  unfold: 'M5 5l3-3 3 3M5 11l3 3 3-3M3 8h10',
  fold: 'M5 2l3 3 3-3M5 14l3-3 3 3M3 8h10',
  back: 'M13 8H3M7 4L3 8l4 4',
  chart: 'M2 2.5h6v4H2zM8 9.5h6v4H8zM5 6.5v5h3',
  done: 'M3.5 8.5l3 3 6-7',
  error: 'M4.5 4.5l7 7M11.5 4.5l-7 7',
  submitted: 'M3.5 8.5l3 3 6-7',
  failed: 'M4.5 4.5l7 7M11.5 4.5l-7 7',
  cancelled: 'M4 8h8',
  unconfirmed: 'M5.5 5.8a2.5 2.5 0 1 1 3.6 2.2c-.7.4-1.1.8-1.1 1.7M8 12.6v.01',
};

export type IconName = keyof typeof paths;

export const isIconName = (name: string): name is IconName => Object.hasOwn(paths, name);

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="glyph" viewBox="0 0 16 16" aria-hidden="true">
      <path d={paths[name]} />
    </svg>
  );
}
