import { toRecord } from '../engine.js';
import { VerifierError } from '../runtime/error.js';

// node-postgres reads some URLs differently from libpq, so one that works in psql can fail here.

/** libpq tries each host of a list. node-postgres takes the list for one name, or calls the URL invalid. */
export function assertOneHost(url: string): void {
  const [, authority = '', query] = /^[^/]*\/\/([^/?#]*)[^?#]*(?:\?([^#]*))?/.exec(url) ?? [];
  const host = new URLSearchParams(query).get('host') || authority.slice(authority.lastIndexOf('@') + 1);
  // A socket's folder may have a comma in its name.
  if (!host.includes(',') || /^(\/|%2f)/i.test(host)) return;
  throw new VerifierError(
    'database-unavailable',
    'Could not open the PostgreSQL database: its URL lists several hosts. Unlike psql, node-postgres takes only one. Give a name or a proxy that always leads to the primary.',
  );
}

const untrustedCertificate =
  /SELF_SIGNED_CERT|^UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)|^ERR_TLS_CERT_ALTNAME_INVALID$/;

/** Returns advice to append to the error's message, or nothing where the server's certificate is not the cause. */
export function explainTlsError(error: unknown): string {
  const { code } = toRecord(toRecord(error).cause);
  return untrustedCertificate.test(String(code))
    ? ". Unlike psql, node-postgres checks the server's certificate and name even with sslmode=require. Add sslrootcert=FILE to the URL, and use a host name that the certificate lists."
    : '';
}
