import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { hostname } from "node:os";
import { getRequestListener } from "@hono/node-server";
import { UserError } from "../model/errors.js";
import { StoreReader } from "../store/index.js";
import { Analyst } from "./analyst.js";
import { dashboardApp } from "./app.js";

export interface DashboardOptions {
  db: string;
  /** 0 takes any free port. */
  port: number;
  /** The address to listen on; 127.0.0.1 by default. */
  host?: string;
  /** More names to accept in the Host header, such as a proxy's. */
  allowHosts?: readonly string[];
}

export interface Dashboard {
  url: string;
  close(): Promise<void>;
}

const LISTEN_FAILURES: Record<string, string> = {
  EADDRINUSE: "the port is in use. Choose another with --port, or 0 for any that is free",
  EACCES: "permission denied. Choose a port above 1023 with --port",
  EADDRNOTAVAIL: "this machine has no such address",
  ENOTFOUND: "no such host",
};

const LOOPBACK_OF: Record<string, string> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

function authority(host: string, port: number): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** Serves a campaign's database, live or finished, until it is closed. */
export async function startDashboard(options: DashboardOptions): Promise<Dashboard> {
  const { db, port, allowHosts = [] } = options;
  // An empty host would mean every address.
  const host = options.host || "127.0.0.1";
  const store = StoreReader.open(db);
  const analyst = new Analyst(db);
  const everywhere = Object.hasOwn(LOOPBACK_OF, host);
  const app = dashboardApp(store, analyst, [everywhere ? hostname() : host, ...allowHosts]);
  const server = createServer(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    store.close();
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new UserError(`cannot listen on ${authority(host, port)}: ${LISTEN_FAILURES[code] ?? message}`);
  }
  return {
    url: `http://${authority(everywhere ? LOOPBACK_OF[host] : host, (server.address() as AddressInfo).port)}/`,
    async close(): Promise<void> {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await Promise.all([closed, analyst.close()]);
      store.close();
    },
  };
}
