/** Keeps other users of the machine, and pages open in the user's browser, away from the engine. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

/** Any port: an SSH tunnel may forward from another. */
const LOCAL_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;

export const SECURITY_HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self' data:; " +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

/** The secret is the first part of every path. A cookie would also be sent to every other server on this machine. */
export class Guard {
  readonly prefix = `/${randomBytes(24).toString('hex')}/`;

  /** The path after the secret, or undefined if the request is refused. */
  admit({ url = '', headers: { host = '', origin } }: IncomingMessage): string | undefined {
    if (!LOCAL_HOST.test(host) || (origin !== undefined && origin !== `http://${host}`)) return undefined;
    const given = Buffer.from(url.slice(0, this.prefix.length));
    const secret = Buffer.from(this.prefix);
    if (given.length !== secret.length || !timingSafeEqual(given, secret)) return undefined;
    return url.slice(this.prefix.length).split('?')[0];
  }
}
