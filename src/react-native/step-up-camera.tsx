import { type ReactElement, type ReactNode, useSyncExternalStore } from 'react';
import { View } from 'react-native';
import type { CameraAdapter, Guidance } from '../adapters/camera/types.js';
import { announce } from '../screens/announce.js';
import { describeCamera } from '../screens/pages/parts.js';
import type { LanguageOptions } from '../screens/types.js';
import { createWording } from '../screens/wording.js';
import { CameraGuide } from './camera-guide.js';
import { Status } from './parts.js';
import { useAnnouncement } from './platform.js';
import { StylesContext, type ThemeProps, useThemeStyles } from './theme.js';

/** Props of `StepUpCamera`. */
export interface StepUpCameraProps<Preview extends Guidance = Guidance>
  extends ThemeProps,
    Pick<LanguageOptions, 'pack' | 'texts'> {
  /** The camera adapter whose preview is shown. */
  readonly camera: Pick<CameraAdapter<Preview>, 'getSnapshot' | 'subscribe'>;
  /** Draws the camera library's own view, which should fill its parent. */
  readonly renderPreview: (preview: Preview) => ReactNode;
}

/**
 * The camera's preview with its instructions, for an app that draws its other screens itself. Render it while the
 * adapter's `status` is not `idle`.
 *
 * @example
 * ```tsx
 * import { Camera, CameraView } from 'expo-camera';
 * import { File } from 'expo-file-system';
 * import { createExpoCameraAdapter } from 'stepup-engine/adapters/expo-camera';
 * import { StepUpCamera } from 'stepup-engine/react-native';
 *
 * const selfie = createExpoCameraAdapter({ client, camera: Camera, File });
 *
 * export const Selfie = () => (
 *   <StepUpCamera camera={selfie} renderPreview={({ key, props }) => <CameraView key={key} {...props} />} />
 * );
 * ```
 */
export function StepUpCamera<Preview extends Guidance>(props: StepUpCameraProps<Preview>): ReactElement {
  const { preview } = useSyncExternalStore(props.camera.subscribe, props.camera.getSnapshot);
  const wording = createWording(props);
  const styles = useThemeStyles(props, wording.direction);
  const { camera, status } = describeCamera({ options: props, say: wording.say });
  const page = {
    key: '',
    name: 'camera',
    title: '',
    toolbar: [],
    cards: [],
    notices: [],
    buttons: [],
  } as const;
  useAnnouncement(announce({ ...page, camera, status }, wording));
  return (
    <StylesContext.Provider value={styles}>
      <View style={styles.panel}>
        {camera && preview && (
          <CameraGuide camera={{ ...camera, preview }} renderPreview={props.renderPreview} />
        )}
        {!!status && <Status text={status} />}
      </View>
    </StylesContext.Provider>
  );
}
