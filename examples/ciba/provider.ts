import Provider, { type Configuration, errors } from 'oidc-provider';
import { assurances } from './assurances.js';
import { type BridgeOptions, createBridge } from './bridge.js';

export interface ProviderOptions extends BridgeOptions {
  readonly issuer: string;
  /** As oidc-provider takes them. An account's id is the `user_id` that the verifier is asked for. */
  readonly oidc: Required<Pick<Configuration, 'clients' | 'jwks' | 'findAccount'>> &
    Pick<Configuration, 'adapter'>;
}

/** Allows one short line with no control or direction marks. Persian and Indic scripts need the two joiners. */
const bindingMessagePattern = /^(?:[\p{L}\p{M}\p{N}\p{P}\p{S} ]|\u200c|\u200d){1,100}$/u;

/** How long after its expiry a request is still answered with `expired_token`. */
const keepExpiredSeconds = 3600;

/**
 * Keeps expired requests in storage for a while. An adapter normally drops a record when it expires, and
 * oidc-provider then answers `invalid_grant` instead of `expired_token`. Your adapter must therefore expire a
 * record by `upsert`'s `expiresIn`, and not by the payload's `exp`.
 */
function keepExpiredRequests({ BackchannelAuthenticationRequest: { adapter } }: Provider): void {
  const upsert = adapter.upsert.bind(adapter);
  // The request still ends at the `exp` in its payload. The kind is checked, since models may share one adapter.
  adapter.upsert = (id, payload, expiresIn) =>
    payload.kind === 'BackchannelAuthenticationRequest' && expiresIn !== undefined
      ? upsert(id, payload, expiresIn + keepExpiredSeconds)
      : upsert(id, payload, expiresIn);
}

/** oidc-provider always advertises a browser flow and `user_code`, and its `discovery` setting cannot overrule that. */
function correctDiscovery(provider: Provider): void {
  provider.use(async (ctx, next) => {
    await next();
    if (ctx.oidc?.route !== 'discovery' || ctx.status !== 200) return;
    Object.assign(ctx.body as object, {
      authorization_endpoint: undefined,
      authorization_response_iss_parameter_supported: undefined,
      code_challenge_methods_supported: undefined,
      response_modes_supported: undefined,
      backchannel_user_code_parameter_supported: false,
    });
  });
}

/** An OpenID provider whose one flow is CIBA in poll mode, and whose users answer through the verifier. */
export function createProvider({ issuer, oidc, ...bridge }: ProviderOptions): Provider {
  const provider = new Provider(issuer, {
    ...oidc,
    acrValues: assurances.map(({ acr }) => acr),
    // Unless they are listed here, the ID token leaves out `amr` and `auth_time`.
    claims: { openid: ['sub', 'acr', 'amr', 'auth_time'] },
    scopes: ['openid'],
    // Without a response type there is no authorization code grant, and no implicit one.
    responseTypes: [],
    ttl: {
      // The verifier takes no less than 15 s.
      BackchannelAuthenticationRequest: (ctx) =>
        Math.min(Math.max(Number(ctx.oidc.params?.requested_expiry ?? 120), 15), 600),
      AccessToken: 300,
      IdToken: 300,
      Grant: 900,
    },
    features: {
      // This is on by default, and lets anybody sign in.
      devInteractions: { enabled: false },
      // These are on by default, and only a browser flow uses them.
      pushedAuthorizationRequests: { enabled: false },
      rpInitiatedLogout: { enabled: false },
      ciba: {
        enabled: true,
        deliveryModes: ['poll'],
        triggerAuthenticationDevice: createBridge(bridge),
        processLoginHint: (_ctx, hint) => hint,
        processLoginHintToken: () => undefined,
        validateRequestContext() {},
        validateBindingMessage(_ctx, message) {
          if (message !== undefined && !bindingMessagePattern.test(message))
            throw new errors.InvalidBindingMessage('expected one line of up to 100 printable characters');
        },
        // A user code is refused, because ignoring it would let the client believe that it was checked.
        verifyUserCode(_ctx, _account, code) {
          if (code !== undefined) throw new errors.InvalidRequest('user_code is not supported');
        },
      },
    },
  });
  keepExpiredRequests(provider);
  correctDiscovery(provider);
  return provider;
}
