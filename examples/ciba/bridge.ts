import { setMaxListeners } from 'node:events';
import type Provider from 'oidc-provider';
import { type CIBATriggerAuthenticationDevice, errors } from 'oidc-provider';
import type { EnterpriseClient, EnterpriseError, StatusRecord } from 'stepup-verifier/client';
import { type Assurance, assuranceFor, assurances, isMetBy } from './assurances.js';

export interface BridgeOptions {
  readonly verifier: EnterpriseClient;
  /** The enterprise whose credentials `verifier` holds. */
  readonly enterpriseId: string;
  /** Hears why the verifier gave no verdict, which a client is not told. */
  readonly onError: (error: unknown) => void;
  /** Hears each ending. A `cancel_reason` is a sign that somebody else started the sign-in. */
  readonly onEnd?: (record: StatusRecord) => void;
  /** Abort it at shutdown: open requests are then withdrawn, and fail. */
  readonly signal?: AbortSignal;
}

const approve = 'APPROVE';
const unknownUser = 3560;
/** Without it a client waits 5 s between polls. */
const pollSeconds = 1;

/** Why an ended request earns no tokens, if it does not. */
function refusalOf(record: StatusRecord, assurance: Assurance) {
  if (record.status === 'EXPIRED') return new errors.ExpiredToken('the user did not answer in time');
  if (record.status !== 'UPDATED' || record.action_response !== approve)
    return new errors.AccessDenied('the request was not approved');
  if (!isMetBy(assurance, record)) return new errors.AccessDenied(`the proof does not meet ${assurance.acr}`);
  return undefined;
}

/** Makes oidc-provider's `triggerAuthenticationDevice`. That library does not enforce `acr_values`, so this does. */
export function createBridge(options: BridgeOptions): CIBATriggerAuthenticationDevice {
  const { verifier, enterpriseId, onError, onEnd, signal } = options;
  // Every open request listens to it, and Node 20 warns of a leak at ten.
  if (signal) setMaxListeners(0, signal);

  async function settle(provider: Provider, requestId: string, notificationId: string, assurance: Assurance) {
    const record = await verifier.waitFor(notificationId, { signal }).catch((error) => {
      if (!signal?.aborted) onError(error);
      // Nobody would act on an answer now, so the person should not be left with the question.
      verifier.cancel(notificationId).catch(onError);
    });
    if (record) onEnd?.(record);

    // Read again, because only the stored request knows when it expires.
    const request = await provider.BackchannelAuthenticationRequest.find(requestId);
    if (!request || request.isExpired) return;
    if (!record) return provider.backchannelResult(request, new errors.TransactionFailed('no verdict came'));
    const refusal = refusalOf(record, assurance);
    if (refusal) return provider.backchannelResult(request, refusal);

    // The person read only about a sign-in, so that is all that is granted.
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
    const assurance = assuranceFor(acr_values);
    if (!assurance) {
      const known = assurances.map(({ acr }) => acr).join(', ');
      throw new errors.InvalidRequest(`acr_values must hold one of ${known}`);
    }

    const check = binding_message ? ` Approve only if it shows: ${binding_message}` : '';
    const body = {
      // Not the auth_req_id, which redeems the tokens and so stays out of other systems' records.
      msg_id: `ciba:${clientId}`,
      enterprise_id: enterpriseId,
      user_id: accountId,
      expires_in: request.expiration,
      notification_msg: { subject: 'Sign-in', message: 'A sign-in is waiting' },
      msg: [{ lng: 'English', subject: 'Sign-in', message: `Sign in to ${clientName}?${check}` }],
      actions: [
        { label: 'Approve', action: approve, ...assurance.demand },
        { label: 'Reject', action: 'REJECT', authlevel: 0 },
      ],
    };
    const { notification_uuid } = await verifier.request(body, { signal }).catch((error: EnterpriseError) => {
      if (error.errorCode === unknownUser) throw new errors.UnknownUserId('could not identify end-user');
      onError(error);
      throw error.code === 'unavailable'
        ? new errors.TemporarilyUnavailable('the user cannot be asked now')
        : error;
    });

    Object.assign(ctx.body as object, { interval: pollSeconds });
    // Not awaited: the client gets its auth_req_id now, and polls for the result.
    settle(ctx.oidc.provider, request.jti, notification_uuid, assurance).catch(onError);
  };
}
