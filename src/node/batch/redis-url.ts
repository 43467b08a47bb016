import { isIP } from "node:net";
import { InvalidArgumentError } from "../../api/errors.ts";

/** Hides all between a Redis URL's scheme and its last `@`, and its query, even where the URL is malformed. */
export function hidePasswords(text: string): string {
  return text.replace(/(rediss?:\/*).*@/gi, "$1***@").replace(/(rediss?:[^\s?]*\?)\S*/gi, "$1***");
}

export interface RedisAddress {
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly username?: string;
  readonly password?: string;
  readonly tls?: { readonly servername?: string };
}

const DEFAULT_PORT = 6379;

/** The message never repeats the URL: where it is malformed, any part of it may be the password. */
export function parseRedisUrl(text: string): RedisAddress {
  try {
    const { protocol, hostname, port, pathname, username, password, search, hash } = new URL(text);
    if (!/^rediss?:$/.test(protocol) || hostname === "" || !/^(\/\d*)?$/.test(pathname + search + hash))
      throw new Error();
    const host = hostname.replace(/^\[(.*)\]$/, "$1");
    // Hosted servers share an address, and are told apart by this name. TLS allows no address in its place.
    const servername = isIP(host) === 0 ? host.replace(/\.$/, "") : undefined;
    return {
      host,
      port: port === "" ? DEFAULT_PORT : Number(port),
      db: Number(pathname.slice(1)),
      username: decodeURIComponent(username) || undefined,
      password: decodeURIComponent(password) || undefined,
      tls: protocol === "rediss:" ? { servername } : undefined,
    };
  } catch {
    throw new InvalidArgumentError(
      "--queue must be redis://HOST[:PORT][/DATABASE], or rediss:// for TLS; " +
        "a user and a password go before the host, percent-encoded",
    );
  }
}
