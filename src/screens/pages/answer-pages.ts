import type { AttemptSnapshot, MethodQuestion } from '../../engine/types.js';
import type { Notification } from '../../protocol/notification.js';
import type { Outcome } from '../../protocol/outcome.js';
import type { Field } from '../view.js';
import {
  buildButton,
  buildField,
  buildNextStep,
  buildSubmit,
  describeCamera,
  dropSpaces,
  keepDigits,
  type PageDraft,
  quoteRequest,
  type Scene,
  withClose,
  withExit,
} from './parts.js';

export const countDigits = ({ actions }: Notification, tapped: string) =>
  actions.find(({ action }) => action === tapped)?.numberDigits;

export function buildNumberPage(scene: Scene, notification: Notification, action: string): PageDraft {
  const { say, list } = scene;
  const count = countDigits(notification, action) ?? 0;
  // The answer goes to the request that is listed now, so that must still be the one on this page.
  const isOpen = list.isOpen(notification);
  const take = (number: string) => {
    // A wrong number counts against the request, so an incomplete one is never sent.
    const isComplete = [...number].length === count;
    if (isComplete) scene.tap(notification, action, number);
    return isComplete;
  };
  const field = buildField(
    scene,
    { kind: 'number', label: say('number', { count }), keypad: 'numeric', clean: keepDigits },
    isOpen && take,
  );
  return {
    name: 'number',
    title: say('numberTitle'),
    text: say('numberText'),
    cards: [
      {
        ...quoteRequest(scene, notification, action),
        isClosed: !isOpen,
        time: isOpen ? undefined : say('closed'),
      },
    ],
    field,
    ...withExit(scene, [buildSubmit(scene, field, isOpen)], 'cancel'),
  };
}

function describeStep(scene: Scene, attempt: AttemptSnapshot, question?: MethodQuestion): Partial<PageDraft> {
  const { say, options } = scene;
  const { stepUp } = options;
  const { state, retry, attemptsLeft } = attempt;

  function ask(description: Parameters<typeof buildField>[1], take: Parameters<typeof buildField>[2]) {
    const { kind } = description;
    const wrong: Partial<Field> | false = !!take &&
      retry &&
      kind !== 'question' && {
        attemptsLeft,
        error: say(kind === 'code' ? 'wrongCode' : 'wrongPassword', { count: attemptsLeft }),
      };
    const field = buildField(scene, { ...description, ...wrong }, take);
    return {
      field,
      status: take ? undefined : say('checking'),
      buttons: [buildSubmit(scene, field, !!take)],
    };
  }

  switch (state) {
    case 'passwordPrompt':
    case 'verifyingPassword':
      return {
        name: 'password',
        title: say('passwordTitle'),
        ...ask(
          { kind: 'password', label: say('password'), autocomplete: 'current-password', isSecret: true },
          state === 'passwordPrompt' && stepUp?.setPassword,
        ),
      };
    case 'customCheck': {
      if (!question) return { name: 'check', status: say('checking') };
      const { name, code } = question;
      const kind = code ? 'code' : 'question';
      const form = ask(
        {
          kind,
          question: name,
          label: say(kind),
          ...(code && { keypad: 'numeric', isSecret: !code.isSent }),
          ...(code?.isSent && { autocomplete: 'one-time-code', clean: dropSpaces }),
          ...options.fields?.[name],
        },
        attempt.question && stepUp?.answer,
      );
      const resend = attempt.question?.code?.canResend && (() => stepUp?.resendCode?.());
      if (code?.isSent) form.buttons.push(buildButton(scene, 'resend', 'secondary', resend));
      return {
        name: kind,
        ...(code && { title: say('codeTitle') }),
        text: code?.isSent ? say('codeSent') : undefined,
        ...form,
      };
    }
    case 'deviceAuthentication':
      return { name: 'device', status: say('devicePrompt') };
    case 'selfieConfirmation': {
      const consent = (isGiven: boolean) => () => stepUp?.setIDVSelfieProcessStartConfirmation(isGiven);
      return {
        name: 'consent',
        title: say('selfieTitle'),
        text: say('selfieConsent'),
        buttons: [
          buildButton(scene, 'openCamera', 'primary', consent(true)),
          buildButton(scene, 'decline', 'secondary', consent(false)),
        ],
      };
    }
    case 'selfieCapture':
      return { name: 'camera', title: say('selfieTitle'), ...describeCamera(scene) };
    case 'liveness':
      return { name: 'camera', title: say('selfieTitle'), status: say('checkingSelfie') };
    case 'updateNotification':
    case 'submitting':
      return { status: say(attempt.canCancel ? 'working' : 'sending') };
  }
}

/** The request stays in sight at each step, because a device's own prompt may show no text of ours. */
export function buildAttemptPage(
  scene: Scene,
  attempt: AttemptSnapshot,
  question?: MethodQuestion,
): PageDraft {
  const { stepUp } = scene.options;
  const step = describeStep(scene, attempt, question);
  const skip =
    attempt.canSkipStep && buildButton(scene, 'anotherWay', 'secondary', () => stepUp?.skipStep?.());
  return {
    name: 'sending',
    title: scene.say('confirmTitle'),
    cards: [quoteRequest(scene, attempt.notification, attempt.action)],
    attempt,
    ...step,
    ...withExit(
      scene,
      [...(step.buttons ?? []), skip],
      'cancel',
      attempt.canCancel && (() => stepUp?.cancel()),
    ),
  };
}

/** An outcome has a page of its own, so it moves no button. It quotes its request, so it is not taken for another's. */
export function buildOutcomePage(
  scene: Scene,
  outcome: Outcome,
  answered: Notification | undefined,
): PageDraft {
  const { next, ...explanation } = scene.explain(outcome);
  const { notificationId, action, status } = outcome;
  const quoted = answered?.id === notificationId ? answered : undefined;
  const retry = quoted && scene.list.isOpen(quoted) ? () => scene.tap(quoted, action) : undefined;
  // A checkout has no list to return to.
  const isFinal = scene.options.notificationId !== undefined && status === 'submitted';
  return {
    name: 'outcome',
    ...explanation,
    cards: quoted ? [quoteRequest(scene, quoted, action)] : [],
    outcome,
    ...(!isFinal && withClose(scene, buildNextStep(scene, next, retry), scene.closeOutcome)),
  };
}
