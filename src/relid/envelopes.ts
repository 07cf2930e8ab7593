import { type Code, success } from './codes.js';
import type { RdnaError } from './types.js';

// The payloads of REL-ID's events, built from the engine's values.

export const stepUpChallengeMode = 3;
export const stepUpWorkflow = 9;

const methodIds = { onGetNotifications: 14, onUpdateNotification: 15, onGetNotificationsHistory: 16 };
export type ReplyName = keyof typeof methodIds;

export const toRdnaError = ([code, errorString]: Code): RdnaError => ({
  longErrorCode: code,
  shortErrorCode: code,
  errorString,
});
export const noError = toRdnaError([0, 'Success']);

/** REL-ID reports these codes only in `StatusCode`. Every other code also appears in `error`. */
const codesWithoutError = [100, 110, 153];

export function buildEnvelope(name: ReplyName, status: Code, data: object) {
  const [StatusCode, StatusMsg] = status;
  const error = codesWithoutError.includes(StatusCode) ? noError : toRdnaError(status);
  return {
    errCode: error.longErrorCode,
    error,
    eMethId: methodIds[name],
    pArgs: {
      service_details: {},
      response: {
        ResponseData: data,
        ResponseDataLen: JSON.stringify(data).length,
        StatusMsg,
        StatusCode,
        CredOpMode: 0,
      },
      pxyDetails: {
        isStarted: 0,
        isLocalhostOnly: 0,
        isAutoStarted: 0,
        isPrivacyEnabled: 0,
        portType: 0,
        port: 0,
      },
    },
  };
}

export const buildUpdateEnvelope = (notificationId: string, status: Code, isSigned = false) =>
  buildEnvelope('onUpdateNotification', status, {
    status_code: status[0],
    message: status[1],
    notification_uuid: notificationId,
    is_ds_verified: isSigned,
  });

const buildChallenge = (userID: string, [statusCode, statusMessage]: Code) => ({
  userID,
  challengeResponse: {
    status: { statusCode, statusMessage },
    session: { sessionType: 0, sessionID: '' },
    additionalInfo: { currentWorkFlow: '' },
    challengeInfo: [],
  },
  error: noError,
});

export const buildPasswordChallenge = (userID: string, attemptsLeft: number, status: Code) => ({
  ...buildChallenge(userID, status),
  challengeMode: stepUpChallengeMode,
  attemptsLeft,
});

export const buildSelfieChallenge = (userID: string) => ({
  ...buildChallenge(userID, success),
  idvWorkflow: stepUpWorkflow,
  useDeviceBackCamera: false,
});

/** Builds the fields that apps read in every login or log-off event. */
export const buildSessionEvent = (userID: string) => buildChallenge(userID, success);
