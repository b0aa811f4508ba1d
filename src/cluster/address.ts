/** The URL of a Redis server. No message repeats it, because even a malformed one may hold a password. */
import { InputError } from '../analysis/input-error.js';

const STANDARD_PORT = 6379;

export interface Address {
  /** The host and the port, which are safe to print. */
  readonly label: string;
  readonly host: string;
  readonly port: number;
  readonly database: number;
  readonly secure: boolean;
  readonly username?: string;
  readonly password?: string;
}

export function addressOf(text: unknown): Address {
  if (typeof text !== 'string') throw malformed('is not text');
  if (!/^rediss?:\/\//i.test(text)) throw malformed('does not start with redis:// or rediss://');
  if (!URL.canParse(text)) throw malformed('cannot be read');
  const url = new URL(text);
  if (url.hostname === '') throw malformed('names no host');
  if (url.port === '0') throw malformed('has the port 0');
  if (!/^(\/\d{0,9})?$/.test(url.pathname) || /[?#]/.test(text))
    throw malformed('has more than a database number after the host');
  const port = Number(url.port || STANDARD_PORT);
  return {
    label: `${url.hostname}:${port}`,
    host: url.hostname.replace(/^\[(.*)\]$/, '$1'),
    port,
    database: Number(url.pathname.slice(1)),
    secure: url.protocol === 'rediss:',
    username: unescaped(url.username) || undefined,
    password: unescaped(url.password) || process.env.SPCA_CLUSTER_PASSWORD || undefined,
  };
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw malformed('has a % that starts no escape');
  }
}

function malformed(fault: string): InputError {
  return new InputError(
    `the cluster's URL ${fault}. Write redis://HOST:PORT, and put a password in the environment variable SPCA_CLUSTER_PASSWORD.`,
  );
}
