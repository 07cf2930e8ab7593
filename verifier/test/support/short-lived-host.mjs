// A host like a serverless platform: once a reply has left, its process is stopped until the next request.
// Arguments: the SQLite file, the URL of the push service, and `flush` if it is to wait for `verifier.flush()`.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createVerifier } from 'stepup-verifier';
import { toNodeHandler } from 'stepup-verifier/node';

const [database, pushUrl, mode] = process.argv.slice(2);

// Pushes and callbacks take longer than the reply, as they do over a real network.
let replied;

const verifier = await createVerifier({
  database,
  authenticateEnterprise: () => 'bank',
  authenticateUser: () => 'ann',
  findUser: ({ userId }) => userId,
  async sendPush({ notificationId }) {
    await replied;
    await fetch(pushUrl, { method: 'POST', body: JSON.stringify({ notificationId }) });
  },
  callbacks: {
    origins: (origin) => new URL(origin).hostname === '127.0.0.1',
    async secret() {
      await replied;
      return `whsec_${Buffer.alloc(32, 7).toString('base64')}`;
    },
  },
});

const handle = toNodeHandler(verifier);
const server = createServer((req, res) => {
  res.once('finish', async () => {
    if (mode === 'flush') await verifier.flush();
    process.kill(process.pid, 'SIGSTOP');
  });
  replied = once(res, 'finish');
  handle(req, res);
}).listen(0, '127.0.0.1', () => process.send(server.address().port));
