import type { SnapshotFrom } from 'xstate';
import type { AnswerState } from '../answer-state.js';
import type { navigation } from '../navigation.js';
import {
  buildDevicesPage,
  buildHistoryPage,
  buildRemovePage,
  buildReportPage,
  buildResultPage,
  buildSetUpPage,
  buildSetUpWait,
} from './account-pages.js';
import { buildAttemptPage, buildNumberPage, buildOutcomePage } from './answer-pages.js';
import type { PageDraft, Scene } from './parts.js';
import { buildRequestsPage } from './requests-page.js';

/**
 * An attempt comes first, then a page that the person opened, then an outcome, and last the list. While `id` stays the
 * same, so does the page: it keeps its focus and typed text.
 */
export function choosePage(
  { attempt, question, outcome, notification: answered }: AnswerState,
  { value: state, context }: SnapshotFrom<typeof navigation>,
): [id: string, build: (scene: Scene) => PageDraft] {
  const { notification, action, credential, result, part } = context;
  if (attempt) {
    // A check belongs to the page that asked for it.
    const stage = attempt.state
      .replace('verifyingPassword', 'passwordPrompt')
      .replace('liveness', 'selfieCapture');
    const id = JSON.stringify([attempt.notification.id, attempt.action, stage, attempt.step, question?.name]);
    return [id, (scene) => buildAttemptPage(scene, attempt, question)];
  }
  if (state === 'number' && notification && action !== undefined)
    return [state, (scene) => buildNumberPage(scene, notification, action)];
  if ((state === 'report' || state === 'reporting') && notification)
    return ['report', (scene) => buildReportPage(scene, notification, state === 'reporting')];
  if ((state === 'remove' || state === 'removing') && credential)
    return ['remove', (scene) => buildRemovePage(scene, credential, state === 'removing')];
  if (state === 'devices' || state === 'loadingDevices')
    return ['devices', (scene) => buildDevicesPage(scene, state !== 'devices')];
  if (state === 'history' || state === 'loadingHistory')
    return ['history', (scene) => buildHistoryPage(scene, state !== 'history')];
  if (state === 'checkingSetUp') return [state, buildSetUpWait];
  if (state === 'settingUp') return [state, (scene) => buildSetUpWait(scene, part)];
  if (state === 'setUp') return [state, buildSetUpPage];
  if (state === 'result' && result) return [state, (scene) => buildResultPage(scene, result)];
  if (outcome) return ['outcome', (scene) => buildOutcomePage(scene, outcome, answered)];
  return ['requests', buildRequestsPage];
}
