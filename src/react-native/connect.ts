import type { Guidance } from '../adapters/camera/types.js';
import { buildPromptText } from '../adapters/device-prompt.js';
import { createVerifierClient } from '../adapters/http/index.js';
import { createDeviceSetUp } from '../adapters/set-up/index.js';
import { createSigningAdapter } from '../adapters/signing/index.js';
import { createStepUp } from '../index.js';
import { throwInvalidOption } from '../protocol/error.js';
import type { ScreenProps, VerifierProps } from './types.js';

/** Creates one account's client, adapters and engine. It throws for a mistake in the props. */
export function connect<Preview extends Guidance>(
  readProps: () => VerifierProps<Preview> & ScreenProps<Preview>,
  onError: (error: unknown) => void,
) {
  const { url, account, fetch, credentials, keys, createSigner, createCamera, methods, storage } =
    readProps();
  const { custom, timeouts, inspect } = readProps();
  // The client also takes a path, which only a browser can resolve.
  if (!/^https?:\/\//i.test(url)) throwInvalidOption('url', url, 'an http or https URL');
  if (typeof account !== 'string' || account === '')
    throwInvalidOption('account', account, 'the id of the signed-in user');

  function readHeaders() {
    const { headers = {} } = readProps();
    return typeof headers === 'function' ? headers() : headers;
  }

  const signer = createSigner?.({ account });
  const client = createVerifierClient({ url, headers: readHeaders, fetch, credentials, signer });
  const device =
    keys &&
    createSigningAdapter({
      keys,
      client,
      account,
      // The system's prompt must quote the request in the language that the screen shows now.
      prompt(call) {
        const { language = [], pack } = readProps();
        return buildPromptText(call, [language, pack?.language ?? 'en'].flat());
      },
    });
  const camera = createCamera?.({ client, onError });
  const setUp = createDeviceSetUp({ client, signer, device, selfie: camera, storage });
  const stepUp = createStepUp({
    server: client.server,
    password: client.password,
    custom,
    device,
    selfie: camera,
    methods: typeof methods === 'function' ? methods(client) : methods,
    timeouts,
    inspect,
    onError,
  });
  return { stepUp, client, setUp, camera };
}
