const storageKey = 'stepup-inspector-theme';
const { dataset } = document.documentElement;

/** `localStorage` throws if the browser blocks it. The chosen theme then lasts only until the page is reloaded. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export const readSavedTheme = () => withStorage((storage) => storage.getItem(storageKey));

/** Anything but `light` and `dark` leaves the choice to the system. */
export function setTheme(theme: string | null | undefined): void {
  if (theme === 'light' || theme === 'dark') dataset.theme = theme;
}

export function toggleTheme(): void {
  const isDark = dataset.theme
    ? dataset.theme === 'dark'
    : matchMedia('(prefers-color-scheme: dark)').matches;
  const theme = isDark ? 'light' : 'dark';
  setTheme(theme);
  withStorage((storage) => storage.setItem(storageKey, theme));
}
