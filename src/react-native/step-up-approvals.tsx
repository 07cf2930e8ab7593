import { type ReactElement, useEffect, useLayoutEffect, useRef, useState, useSyncExternalStore } from 'react';
import type { Guidance } from '../adapters/camera/types.js';
import type { Approvals } from '../screens/types.js';
import { openScreen } from './open-screen.js';
import { PageView } from './page-view.js';
import { KeyboardSpace, useAnnouncement, useBackButton, useIsInForeground } from './platform.js';
import { StylesContext, useThemeStyles } from './theme.js';
import type { StepUpApprovalsProps } from './types.js';

/**
 * The whole approvals screen. It fills its parent and scrolls by itself. Unmounting it, or changing `url`, `account`,
 * `stepUp` or `request`, ends its watch, its prompt and its camera.
 *
 * @example
 * ```tsx
 * import { StepUpApprovals } from 'stepup-engine/react-native';
 *
 * export const Approvals = ({ authorization }: { authorization: string }) => (
 *   <StepUpApprovals url="https://bank.example/stepup" account={account} headers={{ authorization }} />
 * );
 * ```
 */
export function StepUpApprovals<Preview extends Guidance = Guidance>(
  props: StepUpApprovalsProps<Preview>,
): ReactElement {
  const { url, account, stepUp, request } = props;
  const [engine, setEngine] = useState({ stepUp, serial: 0 });
  if (engine.stepUp !== stepUp) setEngine({ stepUp, serial: engine.serial + 1 });
  // A new key drops every trace of the former account in the same frame, and keeps the new headers from its client.
  return <Session key={JSON.stringify([url, account, engine.serial, request])} {...props} />;
}

function Session<Preview extends Guidance>(props: StepUpApprovalsProps<Preview>) {
  const latest = useRef(props);
  const [approvals, setApprovals] = useState<Approvals<Preview>>();
  useLayoutEffect(() => {
    latest.current = props;
  });
  useLayoutEffect(() => {
    const opened = openScreen(() => latest.current);
    setApprovals(opened);
    return opened.dispose;
  }, []);

  // Setting the language guards the buttons for a moment, so texts that are written inline are compared by value.
  const wording = JSON.stringify([props.language, props.pack?.language, props.texts, props.words]);
  const appliedWording = useRef(wording);
  useEffect(() => {
    if (!approvals || appliedWording.current === wording) return;
    appliedWording.current = wording;
    const { language, pack, texts, words } = latest.current;
    approvals.setLanguage({ language, pack, texts, words });
  }, [approvals, wording]);

  return approvals ? <Screen {...props} approvals={approvals} /> : null;
}

function Screen<Preview extends Guidance>(
  props: StepUpApprovalsProps<Preview> & { readonly approvals: Approvals<Preview> },
) {
  const { approvals, isActive = true, renderPreview, renderQuestion } = props;
  const { page, direction, language, announcement } = useSyncExternalStore(
    approvals.subscribe,
    approvals.getSnapshot,
  );
  const styles = useThemeStyles(props, direction);
  const isInSight = useIsInForeground() && isActive;
  useEffect(() => approvals.setActive(isInSight), [approvals, isInSight]);
  useAnnouncement(announcement, isInSight);
  // While an answer is being sent there is no way back, and leaving the screen would hide its outcome.
  useBackButton(isActive && (!!page.back || !!page.attempt), page.back);

  return (
    <StylesContext.Provider value={styles}>
      <KeyboardSpace style={styles.screen} language={language} onEscape={page.back}>
        <PageView
          key={page.key}
          page={page}
          isActive={isActive}
          renderPreview={renderPreview}
          renderQuestion={renderQuestion}
        />
      </KeyboardSpace>
    </StylesContext.Provider>
  );
}
