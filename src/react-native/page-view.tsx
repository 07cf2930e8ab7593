import { useEffect, useRef, useState } from 'react';
import { AccessibilityInfo, FlatList, Text, View } from 'react-native';
import type { Guidance } from '../adapters/camera/types.js';
import type { Card, Page } from '../screens/view.js';
import { CameraGuide } from './camera-guide.js';
import { FieldView } from './field-view.js';
import { Buttons, CardView, NoticeView, Status, ToneMark } from './parts.js';
import { useFieldInSight } from './platform.js';
import { useStyles } from './theme.js';
import type { ScreenProps } from './types.js';

interface Props<Preview extends Guidance>
  extends Pick<ScreenProps<Preview>, 'renderPreview' | 'renderQuestion'> {
  readonly page: Page<Preview>;
  readonly isActive: boolean;
}

const renderCard = ({ item }: { readonly item: Card }) => <CardView card={item} />;

/** Draws any page. Give it the page's key, so that each page starts at the top and with an empty field. */
export function PageView<Preview extends Guidance>(props: Props<Preview>) {
  const { page, isActive, renderPreview, renderQuestion } = props;
  const { title, tone, toolbar, camera, cards, notices, field, status, buttons } = page;
  const styles = useStyles();
  const { listProps, onFooterLayout } = useFieldInSight(!!field);

  const heading = useRef<Text>(null);
  const focusesTitle = isActive && !field;
  useEffect(() => {
    if (focusesTitle && heading.current) AccessibilityInfo.sendAccessibilityEvent(heading.current, 'focus');
  }, [focusesTitle]);

  const [entry, setEntry] = useState({ key: field?.key, text: '', name: page.attempt?.question?.name });
  // The engine closes a question while it checks the code, and the app's own drawing should stay meanwhile.
  const name = page.attempt?.question?.name ?? entry.name;
  if (entry.key !== field?.key) setEntry({ key: field?.key, text: '', name });
  const { text } = entry;
  const onChangeText = (typed: string) => setEntry({ ...entry, text: field?.clean(typed) ?? '' });
  const ownField =
    field && name !== undefined ? renderQuestion?.({ name, field, text, onChangeText }) : undefined;

  const header = (
    <View style={styles.section}>
      {tone && <ToneMark tone={tone} />}
      <View style={styles.titleRow}>
        <Text ref={heading} role="heading" style={[styles.title, tone && styles.centred]}>
          {title}
        </Text>
        {toolbar.length > 0 && <Buttons buttons={toolbar} isToolbar />}
      </View>
      {!!page.text && <Text style={[styles.text, tone && styles.centred]}>{page.text}</Text>}
      {camera && <CameraGuide camera={camera} renderPreview={renderPreview} />}
    </View>
  );
  const footer = (
    <View style={styles.section} onLayout={onFooterLayout}>
      {notices.map((notice) => (
        <NoticeView key={notice.key} notice={notice} />
      ))}
      {ownField}
      {field && ownField === undefined && <FieldView field={field} text={text} onChangeText={onChangeText} />}
      {!!field?.error && <Text style={styles.error}>{field.error}</Text>}
      {!!status && <Status text={status} />}
      {!camera && <Buttons buttons={buttons} fieldText={field && text} />}
    </View>
  );
  return (
    <>
      <FlatList
        {...listProps}
        data={cards}
        renderItem={renderCard}
        ListHeaderComponent={header}
        ListFooterComponent={footer}
        contentContainerStyle={styles.page}
        keyboardShouldPersistTaps="handled"
        // Android would detach the field and the camera when they scroll out of sight.
        removeClippedSubviews={false}
      />
      {/* The preview fills a small screen, and the button that stops the camera must stay in sight. */}
      {camera && (
        <View style={styles.pinned}>
          <Buttons buttons={buttons} />
        </View>
      )}
    </>
  );
}
