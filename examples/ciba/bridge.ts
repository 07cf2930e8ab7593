import { setMaxListeners } from 'node:events';
import type Provider from 'oidc-provider';
import { type CIBATriggerAuthenticationDevice, errors } from 'oidc-provider';
import type { EnterpriseClient, EnterpriseError, StatusRecord } from 'stepup-verifier/client';
import { type Assurance, assurances, findAssurance, meetsAssurance } from './assurances.js';

export interface BridgeOptions {
  readonly verifier: EnterpriseClient;
  /** The enterprise whose credentials `verifier` holds. */
  readonly enterpriseId: string;
  /** Receives the errors that kept the verifier from giving a result. The OpenID client is not told the cause. */
  readonly onError: (error: unknown) => void;
  /**
   * Receives the record of each request that ends. A `cancel_reason` suggests that somebody else started the
   * sign-in.
   */
  readonly onEnd?: (record: StatusRecord) => void;
  /** Abort it at shutdown: open requests are then withdrawn, and fail. */
  readonly signal?: AbortSignal;
}

const approveAction = 'APPROVE';
const unknownUserErrorCode = 3560;
/** Unless it is told an interval, a client waits 5 s between polls. */
const pollIntervalSeconds = 1;

/** Returns the OpenID error for an ended request, or undefined if tokens may be issued. */
function findRefusal(record: StatusRecord, assurance: Assurance) {
  if (record.status === 'EXPIRED') return new errors.ExpiredToken('the user did not answer in time');
  if (record.status !== 'UPDATED' || record.action_response !== approveAction)
    return new errors.AccessDenied('the request was not approved');
  if (!meetsAssurance(assurance, record))
    return new errors.AccessDenied(`the proof does not meet ${assurance.acr}`);
  return undefined;
}

/** Makes oidc-provider's `triggerAuthenticationDevice`. That library does not enforce `acr_values`, so this does. */
export function createBridge(options: BridgeOptions): CIBATriggerAuthenticationDevice {
  const { verifier, enterpriseId, onError, onEnd, signal } = options;
  // Every open request listens to the signal, and Node 20 warns of a leak above ten listeners.
  if (signal) setMaxListeners(0, signal);

  async function completeWhenAnswered(
    provider: Provider,
    requestId: string,
    notificationId: string,
    assurance: Assurance,
  ) {
    const record = await verifier.waitFor(notificationId, { signal }).catch((error) => {
      if (!signal?.aborted) onError(error);
      // Nothing would act on an answer now, so the request is withdrawn from the person's device.
      verifier.cancel(notificationId).catch(onError);
    });
    if (record) onEnd?.(record);

    // The request is read again, because only the stored one knows when it expires.
    const request = await provider.BackchannelAuthenticationRequest.find(requestId);
    if (!request || request.isExpired) return;
    if (!record) return provider.backchannelResult(request, new errors.TransactionFailed('no verdict came'));
    const refusal = findRefusal(record, assurance);
    if (refusal) return provider.backchannelResult(request, refusal);

    // The text that the person approved mentions only a sign-in, so only `openid` is granted.
    const grant = new provider.Grant({ accountId: request.accountId, clientId: request.clientId });
    grant.addOIDCScope('openid');
    await grant.save();
    const authTime = Math.floor(Date.parse(record.update_ts) / 1000);
    await provider.backchannelResult(request, grant, {
      acr: assurance.acr,
      amr: [...assurance.amr],
      authTime,
    });
  }

  return async (ctx, request, { accountId }, { clientId, clientName = clientId }) => {
    const { acr_values, binding_message } = request.params ?? {};
    const assurance = findAssurance(acr_values);
    if (!assurance) {
      const known = assurances.map(({ acr }) => acr).join(', ');
      throw new errors.InvalidRequest(`acr_values must hold one of ${known}`);
    }

    const bindingText = binding_message ? ` Approve only if it shows: ${binding_message}` : '';
    const body = {
      // The auth_req_id is not used here: it redeems the tokens, so it must stay out of other systems' records.
      msg_id: `ciba:${clientId}`,
      enterprise_id: enterpriseId,
      user_id: accountId,
      expires_in: request.expiration,
      notification_msg: { subject: 'Sign-in', message: 'A sign-in is waiting' },
      msg: [{ lng: 'English', subject: 'Sign-in', message: `Sign in to ${clientName}?${bindingText}` }],
      actions: [
        { label: 'Approve', action: approveAction, ...assurance.requirement },
        { label: 'Reject', action: 'REJECT', authlevel: 0 },
      ],
    };
    const { notification_uuid } = await verifier.request(body, { signal }).catch((error: EnterpriseError) => {
      if (error.errorCode === unknownUserErrorCode)
        throw new errors.UnknownUserId('could not identify end-user');
      onError(error);
      throw error.code === 'unavailable'
        ? new errors.TemporarilyUnavailable('the user cannot be asked now')
        : error;
    });

    Object.assign(ctx.body as object, { interval: pollIntervalSeconds });
    // This is not awaited, because the client gets its auth_req_id now and polls for the result. To survive a restart,
    // store these three values, and wait again at the start.
    completeWhenAnswered(ctx.oidc.provider, request.jti, notification_uuid, assurance).catch(onError);
  };
}
