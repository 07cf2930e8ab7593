import { type ReactNode, useSyncExternalStore } from 'react';
import { StyleSheet, Text, View } from 'react-native';
import type { Guidance, Hint, Instruction } from 'stepup-engine/adapters/camera';
import { Viewfinder } from '../camera';
import type { Services } from '../services';
import { useAnnouncement } from '../ui/announce';
import { Waiting } from '../ui/notice';
import { colors, sharedStyles } from '../ui/theme';

const instructions: Record<Instruction, string> = {
  'look-straight': 'Look straight at the camera',
  'turn-left': 'Turn your head to your left',
  'turn-right': 'Turn your head to your right',
};

const hints: Record<Hint, string> = {
  'no-face': 'Bring your face into the picture',
  'too-dark': 'Find more light',
  'face-too-small': 'Move closer',
  'several-faces': 'Only you should be in the picture',
  'not-facing-camera': 'Face the camera',
};

/** Shows the camera's preview, and what the person should do in front of it. */
export function Capture({ selfie }: Pick<Services, 'selfie'>) {
  const { status, preview } = useSyncExternalStore(selfie.subscribe, selfie.getSnapshot);
  if (!preview)
    return <Waiting text={status === 'checking' ? 'Checking your selfie…' : 'Opening the camera…'} />;
  return (
    <Guide guidance={preview}>
      <Viewfinder preview={preview} />
    </Guide>
  );
}

function Guide({ guidance, children }: { readonly guidance: Guidance; readonly children: ReactNode }) {
  const { instruction, step, steps, hint } = guidance;
  const hintText = hint && hints[hint];
  const progress = step > 0 ? `Step ${step} of ${steps}` : undefined;
  // Each movement has a deadline, so its announcement interrupts the screen reader.
  useAnnouncement([instructions[instruction], hintText, progress].filter(Boolean).join('. '), {
    interrupts: true,
  });
  return (
    <View style={styles.guide}>
      <Text style={[sharedStyles.heading, styles.instruction]}>{instructions[instruction]}</Text>
      <View style={styles.viewfinder} aria-hidden>
        {children}
      </View>
      <Text style={[sharedStyles.text, styles.hint]}>{hintText}</Text>
      {progress && (
        <View accessible role="progressbar" aria-label={progress} style={styles.progress}>
          <View style={styles.track}>
            <View style={[styles.bar, { width: `${(100 * step) / steps}%` }]} />
          </View>
          <Text style={sharedStyles.muted}>{progress}</Text>
        </View>
      )}
    </View>
  );
}

const styles = StyleSheet.create({
  guide: { alignItems: 'center', gap: 10 },
  instruction: { fontSize: 22, textAlign: 'center' },
  viewfinder: { width: 210, height: 280, borderRadius: 24, overflow: 'hidden', backgroundColor: colors.text },
  hint: { minHeight: 23, fontWeight: '600', textAlign: 'center', color: colors.danger },
  progress: { alignItems: 'center', gap: 4 },
  track: { width: 210, height: 6, borderRadius: 3, overflow: 'hidden', backgroundColor: colors.line },
  bar: { height: '100%', backgroundColor: colors.accent },
});
