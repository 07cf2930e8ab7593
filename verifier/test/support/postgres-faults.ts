import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import pg from 'pg';
import { expect, onTestFinished } from 'vitest';

/** A TCP proxy on loopback in front of a database. */
export async function proxyTo({ location }) {
  const url = new URL(location);
  const target = { host: url.hostname, port: Number(url.port) };
  const links = new Set();
  const proxy = {
    /** Once a client sends this text, its connection passes nothing more. The text itself gets through. */
    silenceAfter: undefined,
    /** The open connections pass nothing more, not even their end, as after a failover. New ones work. */
    silence() {
      for (const link of links) link.isSilent = true;
    },
    /** How many silent connections the client still holds. */
    silentCount: () => [...links].filter((link) => link.isSilent && !link.hasLeft).length,
  };
  const server = createServer({ allowHalfOpen: true }, (client) => {
    const upstream = connect(target);
    const link = { sockets: [client, upstream], isSilent: false, hasLeft: false };
    links.add(link);
    for (const [from, to] of [link.sockets, [upstream, client]]) {
      from.setNoDelay().on('data', (data) => link.isSilent || to.write(data));
      for (const event of ['end', 'error']) {
        from.on(event, () => {
          link.hasLeft ||= from === client;
          if (!link.isSilent) to.end();
        });
      }
    }
    client.on('data', (data) => {
      if (!proxy.silenceAfter || !data.includes(proxy.silenceAfter)) return;
      link.isSilent = true;
      proxy.silenceAfter = undefined;
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close();
    for (const { sockets } of links) for (const socket of sockets) socket.destroy();
  });
  url.port = server.address().port;
  return Object.assign(proxy, { location: url.href });
}

/** A server for the running test alone, which it may freeze and restart. */
export async function ownCluster() {
  const tell = `const { DATABASE_URL, PGDATA, PG_CTL } = process.env;
    console.log(JSON.stringify([DATABASE_URL, PGDATA, PG_CTL])); process.stdin.resume();`;
  const script = spawn('scripts/with-postgres.sh', [process.execPath, '-e', tell], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exit = once(script, 'exit');
  let frozen = [];
  const thaw = () => {
    for (const pid of frozen.splice(0)) process.kill(pid, 'SIGCONT');
  };
  onTestFinished(async () => {
    thaw();
    script.stdin.end();
    await exit;
  });
  const [location, data, pgCtl] = JSON.parse(await Promise.race([once(script.stdout, 'data'), exit]));

  return {
    location,
    thaw,
    async freeze() {
      const admin = new pg.Client(location);
      await admin.connect();
      frozen = [Number.parseInt(readFileSync(`${data}/postmaster.pid`, 'utf8'), 10)];
      process.kill(frozen[0], 'SIGSTOP');
      const { rows } = await admin.query('select pid from pg_stat_activity where pid <> pg_backend_pid()');
      await admin.end();
      for (const { pid } of rows) {
        process.kill(pid, 'SIGSTOP');
        frozen.push(pid);
      }
    },
    /** `immediate` writes no checkpoint, so the server comes back through crash recovery. */
    stop: (mode) => control('stop', '--mode', mode),
    start() {
      const options = `-c listen_addresses=127.0.0.1 -c port=${new URL(location).port} -c unix_socket_directories=''`;
      control('start', '--log', `${data}/../log`, '-o', options);
    },
  };

  function control(...args) {
    const { uid, gid } = statSync(data);
    const { status } = spawnSync(pgCtl, [...args, '--wait', '--pgdata', data], {
      uid,
      gid,
      cwd: '/',
      stdio: 'ignore',
    });
    expect(status).toBe(0);
  }
}
