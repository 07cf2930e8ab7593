import type { EnrolledCredential } from '../../adapters/http/types.js';
import type { SetUpPart } from '../../adapters/set-up/types.js';
import { displayText } from '../../protocol/display-text.js';
import { type Notification, readNotifications } from '../../protocol/notification.js';
import type { Result } from '../navigation.js';
import type { Card } from '../view.js';
import {
  buildButton,
  buildField,
  buildNextStep,
  describeCamera,
  dropSpaces,
  goHome,
  type PageDraft,
  quoteRequest,
  type Scene,
  withClose,
  withExit,
} from './parts.js';

const describeWait = ({ say }: Scene, isBusy: boolean) => (isBusy ? say('working') : undefined);

export function buildReportPage(scene: Scene, notification: Notification, isBusy: boolean): PageDraft {
  const report = !isBusy && (() => scene.commands.report(notification));
  return {
    name: 'report',
    title: scene.say('reportTitle'),
    text: scene.say('reportText'),
    cards: [quoteRequest(scene, notification)],
    status: describeWait(scene, isBusy),
    ...withExit(scene, [buildButton(scene, 'report', 'danger', report)]),
  };
}

export function buildResultPage(scene: Scene, { tone, title, text, refusal }: Result): PageDraft {
  const explanation = refusal && scene.explain(refusal);
  return {
    name: 'result',
    tone,
    title: scene.say(title),
    text: text ? scene.say(text) : explanation?.text,
    ...withClose(scene, buildNextStep(scene, explanation?.next ?? 'none'), goHome(scene)),
  };
}

function describeDevice({ say, formatDate }: Scene, { id, name, kind, createdAt }: EnrolledCredential): Card {
  const ownName = displayText(name).trim();
  return {
    key: id,
    title: ownName || say(kind),
    text: ownName && say(kind),
    time: say('added', { date: formatDate(createdAt) }),
    buttons: [],
  };
}

export function buildDevicesPage(scene: Scene, isBusy: boolean): PageDraft {
  const { credentials = [], missing } = scene.data;
  const cards = credentials.map((credential) => {
    const card = describeDevice(scene, credential);
    const ask = !isBusy && (() => scene.send({ type: 'remove', data: { credential } }));
    return { ...card, buttons: [buildButton(scene, 'remove', 'secondary', ask)] };
  });
  return {
    name: 'devices',
    title: scene.say('devices'),
    text: isBusy || cards.length > 0 ? undefined : scene.say('noDevices'),
    cards,
    status: describeWait(scene, isBusy),
    ...withExit(scene, missing?.length && !isBusy ? buildNextStep(scene, 'enrol') : []),
  };
}

export function buildRemovePage(scene: Scene, credential: EnrolledCredential, isBusy: boolean): PageDraft {
  const { say, commands } = scene;
  const remove = buildButton(scene, 'remove', 'danger', !isBusy && (() => commands.remove(credential)));
  return {
    name: 'remove',
    title: say('removeTitle'),
    text: say('removeText'),
    cards: [describeDevice(scene, credential)],
    status: describeWait(scene, isBusy),
    ...withExit(scene, [remove], 'back', commands.openDevices),
  };
}

export function buildHistoryPage(scene: Scene, isBusy: boolean): PageDraft {
  const { say, formatDate, commands, data } = scene;
  const { history = [], total = 0 } = data.history ?? {};
  const { notifications, invalid } = readNotifications(history);
  const cards = notifications.map((notification) => {
    const { status, update_ts_epoch: endedAt } = notification.raw;
    // An unanswered request has the action `NONE`, which could also be the value of one of its buttons.
    const isAnswered = status === 'UPDATED';
    const card = quoteRequest(scene, notification, isAnswered ? notification.actionPerformed : undefined);
    return {
      ...card,
      ...(!isAnswered && { answer: say(status === 'EXPIRED' ? 'expired' : 'withdrawn') }),
      time: typeof endedAt === 'number' ? formatDate(endedAt) : undefined,
    };
  });
  const more = !isBusy && (() => commands.openHistory(history.length));
  const emptyText = isBusy || history.length > 0 ? undefined : say('noHistory');
  return {
    name: 'history',
    title: say('history'),
    text: invalid.length > 0 ? say('invalidText', { count: invalid.length }) : emptyText,
    cards,
    status: describeWait(scene, isBusy),
    ...withExit(scene, [total > history.length && buildButton(scene, 'more', 'secondary', more)]),
  };
}

export function buildSetUpWait(scene: Scene, part?: SetUpPart): PageDraft {
  return {
    name: part === 'face' ? 'camera' : 'set-up',
    title: scene.say('enrol'),
    ...(part === 'face'
      ? describeCamera(scene)
      : { status: scene.say(part === 'device' ? 'devicePrompt' : 'working') }),
    ...withExit(scene, [], 'cancel'),
  };
}

export function buildSetUpPage(scene: Scene): PageDraft {
  const { say, options, commands } = scene;
  const { missing = [], refusal, isApproved } = scene.data;
  const keys = missing.filter((part) => part !== 'face');
  const offersFace = keys.length < missing.length;
  const failure = refusal && scene.explain(refusal).text;
  // An empty code is passed on as none, because a set-up that was approved earlier needs none.
  const start =
    (parts: readonly SetUpPart[]) =>
    (text = '') => {
      commands.runSetUp(parts, dropSpaces(text) || undefined);
      return true;
    };
  const field =
    options.asksForApproval === false || isApproved
      ? undefined
      : buildField(
          scene,
          {
            kind: 'approval',
            label: say('approval'),
            autocomplete: 'one-time-code',
            clean: dropSpaces,
            error: failure,
          },
          // The Enter key is no consent to the camera.
          offersFace ? undefined : start(keys),
        );
  return {
    name: 'set-up',
    title: say('enrol'),
    text: [!field && failure, say(offersFace ? 'faceConsent' : 'notSetUpText')].filter(Boolean).join(' '),
    field,
    ...withExit(scene, [
      buildButton(scene, offersFace ? 'withFace' : 'confirm', 'primary', start(missing)),
      offersFace && keys.length > 0 && buildButton(scene, 'withoutFace', 'secondary', start(keys)),
    ]),
  };
}
