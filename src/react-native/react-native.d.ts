// The parts of React Native that this folder uses, so that building the package does not install it. This file is not
// published, and examples/react-native/tsconfig.component.json checks the folder against the real types instead.
declare module 'react-native' {
  import type { ComponentType, ReactElement, ReactNode, Ref } from 'react';

  type Props = { readonly children?: ReactNode; readonly [name: string]: unknown };
  type Subscription = { remove(): void };

  export type LayoutChangeEvent = { nativeEvent: { layout: { height: number } } };
  export type ViewStyle = object;

  export interface View {
    measureInWindow(callback: (x: number, y: number) => void): void;
  }
  export interface Text extends View {}
  export interface TextInput extends View {
    focus(): void;
  }

  export interface FlatList<Item> {
    readonly props: { readonly data: readonly Item[] };
    scrollToOffset(options: { offset: number }): void;
  }

  export const View: ComponentType<Props & { ref?: Ref<View> }>;
  export const Text: ComponentType<Props & { ref?: Ref<Text> }>;
  export const TextInput: ComponentType<Props & { ref?: Ref<TextInput> }>;
  export const ActivityIndicator: ComponentType<Props>;
  export const KeyboardAvoidingView: ComponentType<Props>;
  export const Pressable: ComponentType<Props & { style(state: { pressed: boolean }): unknown }>;
  export function FlatList<Item>(
    props: Props & { data: readonly Item[]; renderItem(info: { item: Item }): ReactElement },
  ): ReactElement;

  export const AccessibilityInfo: {
    announceForAccessibilityWithOptions(text: string, options: { queue: boolean }): void;
    sendAccessibilityEvent(target: View, type: 'focus'): void;
  };
  export const AppState: {
    readonly currentState: string;
    addEventListener(type: 'change', listener: () => void): Subscription;
  };
  export const BackHandler: {
    addEventListener(type: 'hardwareBackPress', listener: () => boolean): Subscription;
  };
  export const Linking: { openSettings(): Promise<void> };
  export function useColorScheme(): string | null | undefined;
}
