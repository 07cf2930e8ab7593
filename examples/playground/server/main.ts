import { VerifierError } from 'stepup-verifier';
import { startPlayground } from './playground.js';
import { demoUser, getSecretsPath } from './secrets.js';
import { readSettings } from './settings.js';
import { StartError } from './start-error.js';

async function main(): Promise<void> {
  const settings = readSettings(process.env);
  const { origin, enterprise, close } = await startPlayground(settings);

  // One Ctrl+C arrives twice, from the terminal and from npm, so the handlers use `on` and not `once`.
  const stopped = new Promise((stop) => process.on('SIGINT', stop).on('SIGTERM', stop));

  const { dataFolder, callbackOrigins } = settings;
  const secret = settings.enterprise ? 'from STEPUP_ENTERPRISE_SECRET' : enterprise.secret;
  const callbacks =
    callbackOrigins.length > 0
      ? `to ${callbackOrigins.length} listed origin(s), signed with callbackSecret in ${getSecretsPath(dataFolder)}`
      : 'off; list their origins in STEPUP_CALLBACK_ORIGINS';
  const signatures = settings.requireSignature
    ? 'required at every level'
    : 'checked and kept; STEPUP_REQUIRE_SIGNATURE=1 refuses an answer without one';
  console.log(`Step-up playground: ${origin}/

  User        ${demoUser.id}, password ${demoUser.password}, PIN ${demoUser.pin}
  Enterprise  ${enterprise.id}, secret ${secret}
  Callbacks   ${callbacks}
  Signatures  ${signatures}
  Data        ${dataFolder}

Press Ctrl+C to stop.`);

  await stopped;
  await close();
  process.exit(0);
}

main().catch((error: unknown) => {
  const hasClearMessage = error instanceof StartError || error instanceof VerifierError;
  console.error(hasClearMessage ? `The playground did not start. ${error.message}` : error);
  process.exit(1);
});
