import type { EnrolledCredential } from '../adapters/http/types.js';
import type { SetUpPart, SetUpRefusal } from '../adapters/set-up/types.js';
import type { Refusal } from '../adapters/types.js';
import { isStepUpError } from '../protocol/error.js';
import type { Notification } from '../protocol/notification.js';
import type { NavigationEvent, PageData, Task } from './navigation.js';
import type { ApprovalsOptions } from './types.js';

const historyPageSize = 50;
const setUpDone: PageData = { result: { tone: 'success', title: 'setUpDone', text: 'setUpDoneText' } };
const failWith = (refusal: Refusal): PageData => ({ result: { tone: 'error', title: 'failed', refusal } });

/** A set-up that reached one of its parts can be resumed without a code, unless the verifier is done with that code. */
const isStillApproved = ({ part, detail = '' }: SetUpRefusal) =>
  part !== undefined && !['not-approved', 'set-up-ended'].includes(detail);

export type Commands = ReturnType<typeof createCommands>;

/** What the buttons do: each command calls the engine, or moves to a page along with the call that it waits for. */
export function createCommands(
  { stepUp, client, setUp, deviceName }: Pick<ApprovalsOptions, 'stepUp' | 'client' | 'setUp' | 'deviceName'>,
  send: (event: NavigationEvent) => void,
  reportError: (error: unknown) => void,
) {
  function toRefusal(error: unknown): Refusal {
    reportError(error);
    const detail = isStepUpError(error) ? (error.detail ?? error.code) : undefined;
    return { ok: false, reason: 'adapter-error', detail };
  }

  const catching =
    (task: Task, onFailure = failWith): Task =>
    (signal) =>
      task(signal).catch((error) => (signal.aborted ? {} : onFailure(toRefusal(error))));

  const run = (type: NavigationEvent['type'], task: Task, onFailure?: typeof failWith) =>
    send({ type, task: catching(task, onFailure) });

  const listDevices: Task = async (signal) => ({ credentials: await client?.listCredentials({ signal }) });
  const checkSetUp: Task = async (signal) => ({ missing: (await setUp?.check({ signal }))?.missing });

  return {
    checkSetUp: catching(checkSetUp, () => ({})),

    answer({ id }: Notification, action: string, number?: string): void {
      stepUp
        ?.updateNotification(id, action, { number })
        .catch((error) => send({ type: 'result', data: failWith(toRefusal(error)) }));
    },

    report: ({ id }: Notification) =>
      run(
        'confirm',
        async (signal) => {
          const verdict = await client?.report({ notificationId: id, signal });
          return {
            result: verdict?.ok
              ? { tone: 'success', title: 'reported', text: 'reportedText' }
              : { tone: 'error', title: 'notReported', refusal: verdict },
          };
        },
        (refusal) => ({ result: { tone: 'warning', title: 'reportUnconfirmed', refusal } }),
      ),

    openDevices: () => run('devices', listDevices),

    remove: ({ id, kind }: EnrolledCredential) =>
      run('confirm', async (signal) => {
        await (kind === 'face' ? client?.deleteFace({ signal }) : client?.revokeCredential({ id, signal }));
        return listDevices(signal);
      }),

    openHistory: (shownCount = 0) =>
      run('history', async (signal) => ({
        history: await client?.getHistory({ signal, query: { recordCount: shownCount + historyPageSize } }),
      })),

    openSetUp: () =>
      run('setUp', async (signal) => {
        const data = await checkSetUp(signal);
        return data.missing?.length ? data : setUpDone;
      }),

    runSetUp: (parts: readonly SetUpPart[], approval: string | undefined) =>
      run(
        'confirm',
        async (signal) => {
          const onPart = (part: SetUpPart) => signal.aborted || send({ type: 'progress', data: { part } });
          const result = await setUp?.run({ parts, approval, name: deviceName, signal, onPart });
          return result?.ok
            ? { ...setUpDone, missing: undefined }
            : { refusal: result, isApproved: result && isStillApproved(result) };
        },
        (refusal) => ({ refusal }),
      ),
  };
}
