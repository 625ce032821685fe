import { isIP } from "node:net";

function hostnameOf(host: string): string | undefined {
  const name = /^(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?$/.exec(host.toLowerCase());
  return (name?.[1] ?? name?.[2])?.replace(/\.$/, "");
}

/**
 * Stops DNS rebinding: a web page can point a name of its own at this server, but it cannot make a browser send an
 * address or `localhost` for that name. The port is not compared, so tunnels and port mappings work.
 */
export function isAllowedHost(header: string | undefined, names: readonly string[]): boolean {
  const name = hostnameOf(header ?? "");
  if (name === undefined) return false;
  return isIP(name) !== 0 || name === "localhost" || names.some((allowed) => hostnameOf(allowed) === name);
}
