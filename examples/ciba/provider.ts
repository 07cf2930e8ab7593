import Provider, { type Configuration, errors } from 'oidc-provider';
import { assurances } from './assurances.js';
import { type BridgeOptions, createBridge } from './bridge.js';

export interface ProviderOptions extends BridgeOptions {
  readonly issuer: string;
  /** As oidc-provider takes them. An account's id is the `user_id` that the verifier is asked for. */
  readonly oidc: Required<Pick<Configuration, 'clients' | 'jwks' | 'findAccount'>> &
    Pick<Configuration, 'adapter'>;
}

/** One short line, with no control or direction mark. Persian and Indic scripts need the two joiners. */
const readable = /^(?:[\p{L}\p{M}\p{N}\p{P}\p{S} ]|\u200c|\u200d){1,100}$/u;

/** An OpenID provider whose one flow is CIBA in poll mode, and whose users answer through the verifier. */
export function createProvider({ issuer, oidc, ...bridge }: ProviderOptions): Provider {
  return new Provider(issuer, {
    ...oidc,
    acrValues: assurances.map(({ acr }) => acr),
    // Unless they are listed here, the ID token leaves out `amr` and `auth_time`.
    claims: { openid: ['sub', 'acr', 'amr', 'auth_time'] },
    scopes: ['openid'],
    ttl: {
      // The verifier takes no less than 15 s.
      BackchannelAuthenticationRequest: (ctx) =>
        Math.min(Math.max(Number(ctx.oidc.params?.requested_expiry ?? 120), 15), 600),
      AccessToken: 300,
      IdToken: 300,
      Grant: 900,
    },
    features: {
      // On by default, and it signs anybody in.
      devInteractions: { enabled: false },
      ciba: {
        enabled: true,
        deliveryModes: ['poll'],
        triggerAuthenticationDevice: createBridge(bridge),
        processLoginHint: (_ctx, hint) => hint,
        processLoginHintToken: () => undefined,
        validateRequestContext() {},
        validateBindingMessage(_ctx, message) {
          if (message !== undefined && !readable.test(message))
            throw new errors.InvalidBindingMessage('expected one line of up to 100 printable characters');
        },
        // To ignore a code would let its sender believe that it was checked.
        verifyUserCode(_ctx, _account, code) {
          if (code !== undefined) throw new errors.InvalidRequest('user_code is not supported');
        },
      },
    },
  });
}
