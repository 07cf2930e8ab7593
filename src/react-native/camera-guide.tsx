import { Text, View } from 'react-native';
import type { Guidance } from '../adapters/camera/types.js';
import type { CameraView } from '../screens/view.js';
import { useStyles } from './theme.js';
import type { ScreenProps } from './types.js';

interface Props<Preview extends Guidance> extends Pick<ScreenProps<Preview>, 'renderPreview'> {
  readonly camera: CameraView<Preview>;
}

/** The camera's preview, and what the person should do in front of it. */
export function CameraGuide<Preview extends Guidance>({ camera, renderPreview }: Props<Preview>) {
  const styles = useStyles();
  const { preview, label, instruction, hint, progress } = camera;
  // The texts are below the preview, so that one which wraps does not move the face.
  return (
    <View style={styles.guide}>
      <View accessible role="img" aria-label={label} style={styles.viewfinder}>
        {renderPreview?.(preview)}
      </View>
      <Text style={[styles.heading, styles.centred]}>{instruction}</Text>
      <Text style={[styles.hint, styles.centred]}>{hint ?? ' '}</Text>
      {progress && (
        <View accessible role="progressbar" aria-label={progress.label} style={styles.lines}>
          <View style={styles.track}>
            <View style={[styles.bar, { width: `${(100 * progress.value) / progress.max}%` }]} />
          </View>
          <Text style={[styles.time, styles.centred]}>{progress.label}</Text>
        </View>
      )}
    </View>
  );
}
