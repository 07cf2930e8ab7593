import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { newPostgres } from '../support/databases.js';
import { start } from '../support/start.js';

/** The test's database behind TLS, with a self-signed certificate for `localhost`. */
async function newTlsPostgres() {
  const folder = mkdtempSync(join(tmpdir(), 'stepup-tls-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const flags = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem';
  execFileSync('openssl', flags.split(' '), { cwd: folder, stdio: 'pipe' });
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => readFileSync(join(folder, name)));
  const url = new URL((await newPostgres()).location);
  const target = { host: url.hostname, port: Number(url.port) };
  // A client first asks in plain text whether the server speaks TLS.
  const server = createServer((socket) =>
    socket.once('data', () => {
      socket.write('S');
      const secure = new TLSSocket(socket, { isServer: true, key, cert });
      pipeline(secure, connect(target), secure, () => {});
    }),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  url.host = `localhost:${server.address().port}`;
  return { location: `${url}&sslmode=require`, certificate: join(folder, 'cert.pem') };
}

test('a self-signed certificate is refused with a remedy that works', async () => {
  const { location, certificate } = await newTlsPostgres();
  await expect(start({ location })).rejects.toThrow(
    /self.signed certificate\. Unlike psql.*sslrootcert=FILE/,
  );
  const { bank } = await start({ location: `${location}&sslrootcert=${certificate}` });
  await bank.create();
});
