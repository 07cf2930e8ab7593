import { createContext, useContext, useMemo } from 'react';
import { useColorScheme } from 'react-native';
import { createStyles, type Styles } from './styles.js';

/** The colours of one scheme. The defaults give every text a contrast of at least 4.5 to 1. */
export interface Colors {
  /** Behind the whole screen. */
  readonly background: string;
  /** Behind cards and fields. */
  readonly surface: string;
  /** The main text. */
  readonly text: string;
  /** Secondary text, such as the time left. */
  readonly muted: string;
  /** Around cards. */
  readonly border: string;
  /** Around fields and secondary buttons. */
  readonly outline: string;
  /** Fills the primary button, and colours the text of secondary and plain ones. */
  readonly accent: string;
  /** The text on `accent` and on `error`. */
  readonly onAccent: string;
  /** Messages with the tone `success`. */
  readonly success: string;
  /** Messages with the tone `warning`, and the camera's hints. */
  readonly warning: string;
  /** Messages with the tone `error`. */
  readonly error: string;
}

/** Replaces parts of the default look. */
export interface Theme {
  /** Replaces any colours of the light scheme. */
  readonly light?: Partial<Colors> | undefined;
  /** Replaces any colours of the dark scheme. */
  readonly dark?: Partial<Colors> | undefined;
  readonly fontFamily?: string | undefined;
  /** The corner radius of buttons and fields. Default 10. */
  readonly radius?: number | undefined;
}

/** The props that choose the look. */
export interface ThemeProps {
  /** Replaces any of the default styles. */
  readonly theme?: Theme | undefined;
  /** Default: the system's. */
  readonly colorScheme?: 'light' | 'dark' | undefined;
}

const defaultColors: Record<'light' | 'dark', Colors> = {
  light: {
    background: '#f4f5f7',
    surface: '#ffffff',
    text: '#171b22',
    muted: '#525a68',
    border: '#d8dce3',
    outline: '#737b8a',
    accent: '#1f4fc4',
    onAccent: '#ffffff',
    success: '#1c6b36',
    warning: '#855600',
    error: '#b01e1e',
  },
  dark: {
    background: '#101318',
    surface: '#1b2028',
    text: '#eef1f6',
    muted: '#a9b2c1',
    border: '#323a47',
    outline: '#7d8799',
    accent: '#93b4ff',
    onAccent: '#0c1630',
    success: '#72d492',
    warning: '#f0c05a',
    error: '#ff9b94',
  },
};

export const StylesContext = createContext<Styles | undefined>(undefined);

export const useStyles = () => useContext(StylesContext) as Styles;

/** The theme is compared by value, so that one which is written inline does not redraw every card. */
export function useThemeStyles({ theme, colorScheme }: ThemeProps, direction: 'ltr' | 'rtl'): Styles {
  const systemScheme = useColorScheme();
  const scheme = (colorScheme ?? systemScheme) === 'dark' ? 'dark' : 'light';
  const themeText = JSON.stringify(theme ?? {});
  return useMemo(() => {
    const { [scheme]: colors, fontFamily, radius = 10 }: Theme = JSON.parse(themeText);
    return createStyles({
      scheme,
      direction,
      fontFamily,
      radius,
      colors: { ...defaultColors[scheme], ...colors },
    });
  }, [themeText, scheme, direction]);
}
