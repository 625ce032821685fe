import { UserError } from "../model/errors.js";

export interface HubAddress {
  /** `host:port` of each server. */
  servers: string[];
  tls: boolean;
  /** Without credentials: the only form that is ever shown or stored. */
  display: string;
  /** What stood before the `@`, if anything. */
  user: string;
  password: string;
}

const DEFAULT_PORT = "4222";

/** Hides whatever a command line's word holds in the place of a URL's credentials. */
export function redactUrl(word: string): string {
  return word.replace(/^(--[\w-]+=)?([a-z]+:\/\/)?.*@/is, "$1$2");
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Reads `nats://[token@|user:password@]host[:port]`, or several with commas between. */
export function parseHubAddress(text: string): HubAddress {
  const urls = text.split(",").map((part) => {
    const spelled = part.includes("://") ? part.trim() : `nats://${part.trim()}`;
    const url = URL.canParse(spelled) ? new URL(spelled) : undefined;
    if (url?.hostname && /^(nats|tls):$/.test(url.protocol) && /^\/?$/.test(url.pathname + url.search + url.hash)) {
      return url;
    }
    // The text is not repeated: a secret may be anywhere in a URL that does not parse.
    throw new UserError("--hub: expected nats://HOST:PORT or tls://HOST:PORT, with any password percent-encoded");
  });
  const servers = urls.map((url) => `${url.hostname}:${url.port || DEFAULT_PORT}`);
  const { username = "", password = "" } = urls.find((url) => url.username) ?? {};
  return {
    servers,
    tls: urls.some((url) => url.protocol === "tls:"),
    display: urls.map((url, index) => `${url.protocol}//${servers[index]}`).join(","),
    user: decoded(username),
    password: decoded(password),
  };
}
