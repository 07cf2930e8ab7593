import { localize } from '../../protocol/localize.js';
import type { Slot } from '../request-list.js';
import type { Button, Card, Notice, Tone } from '../view.js';
import { buildButton, buildNextStep, type PageDraft, quoteRequest, type Scene } from './parts.js';

const needsByLevel = [undefined, 'needsPassword', 'needsCheck', 'needsDevice', 'needsSelfie'] as const;

function describeTime({ say, formatDate, options }: Scene, { notification: { expiresAt }, leftAt }: Slot) {
  if (leftAt) return say('closed');
  if (expiresAt === undefined) return undefined;
  const secondsLeft = Math.ceil((expiresAt - (options.now ?? Date.now)()) / 1000);
  // If a listed request seems to have expired, this device's clock is ahead, and a countdown would mislead.
  if (secondsLeft < 0 || secondsLeft >= 3600) return say('openUntil', { date: formatDate(expiresAt) });
  const [minutes, seconds] = [Math.floor(secondsLeft / 60), secondsLeft % 60];
  return say('timeLeft', { time: `${minutes}:${`${seconds}`.padStart(2, '0')}`, minutes, seconds });
}

function buildCard(scene: Scene, slot: Slot): Card {
  const { notification, arrivedAt, leftAt } = slot;
  // A view may still show this card after its request has left or changed.
  const isStale = () => scene.list.slots.get(notification.id) !== slot || !!slot.leftAt;
  const build = (kind: Button['kind'], handler: () => void) =>
    buildButton(scene, 'notMe', kind, !leftAt && (() => isStale() || handler()), () =>
      scene.pacer.isGuarded(arrivedAt),
    );
  const buttons = localize(notification, scene.languages).actions.map(
    ({ action, caption, authlevel }, index): Button => {
      const needs = needsByLevel[authlevel];
      return {
        ...build(index === 0 ? 'primary' : 'secondary', () => scene.tap(notification, action)),
        key: `action:${action}`,
        label: caption,
        note: needs && scene.say(needs),
      };
    },
  );
  if (scene.options.client)
    buttons.push(build('plain', () => scene.send({ type: 'report', data: { notification } })));
  return { ...quoteRequest(scene, notification), isClosed: !!leftAt, buttons };
}

/** Reuses a card that has not changed, and the buttons of one whose time alone has. */
function readCard(scene: Scene, slot: Slot): Card {
  const inputs = [scene.page, scene.say, slot.leftAt, scene.pacer.isGuarded(slot.arrivedAt)];
  const { cache } = slot;
  const base = cache?.inputs.every((input, index) => input === inputs[index])
    ? cache.card
    : buildCard(scene, slot);
  const time = describeTime(scene, slot);
  slot.cache = { inputs, card: base.time === time ? base : { ...base, time } };
  return slot.cache.card;
}

export function buildRequestsPage(scene: Scene): PageDraft {
  const { say, options, commands, connection, list, data } = scene;
  const { invalidCount } = list;
  const isAlone = options.notificationId !== undefined;
  const cards = [...list.slots.values()].map((slot) => readCard(scene, slot));
  const notices: Notice[] = [];
  const addNotice = (key: Notice['key'], tone: Tone, buttons: Button[] = []) =>
    notices.push({ key, tone, title: say(key), text: say(`${key}Text`, { count: invalidCount }), buttons });

  if (connection === 'signedOut') addNotice(connection, 'warning', buildNextStep(scene, 'sign-in'));
  else if (connection === 'offline') addNotice(connection, 'warning');
  else if (connection === 'misconfigured' || connection === 'insecure') addNotice(connection, 'error');
  // A person may have declined the face, so that alone is no reason to remind them.
  if (data.missing?.some((part) => part !== 'face'))
    addNotice('notSetUp', 'warning', buildNextStep(scene, 'enrol'));
  if (invalidCount > 0) addNotice('invalid', 'warning');
  if (cards.length === 0 && connection === 'connecting') addNotice(connection, 'neutral');
  if (cards.length + invalidCount === 0 && connection === 'live')
    addNotice(isAlone ? 'notOpen' : 'empty', 'neutral');

  const isUsable = connection === 'live' || connection === 'offline';
  return {
    name: 'requests',
    title: say(isAlone ? 'request' : 'requests'),
    toolbar:
      options.client && !isAlone
        ? [
            buildButton(scene, 'devices', 'plain', isUsable && commands.openDevices),
            buildButton(scene, 'history', 'plain', isUsable && (() => commands.openHistory())),
          ]
        : [],
    cards,
    notices,
  };
}
