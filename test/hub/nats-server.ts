import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";
import { eventually, testFolder } from "../support/cli.js";
import { hasNats, NATS_ADVICE, NatsProcess } from "./nats-process.js";

/** Whether to skip the tests that need the server. In CI that is an error. */
export function natsIsMissing(): boolean {
  if (hasNats()) return false;
  if (process.env.CI === "true") throw new Error(NATS_ADVICE);
  process.stderr.write(`\nSKIPPING THE HUB'S TESTS: ${NATS_ADVICE}\n\n`);
  return true;
}

/** A server for the length of the running test. */
export class NatsServer extends NatsProcess {
  static async start(config?: string): Promise<NatsServer> {
    const server = new NatsServer(testFolder(), config);
    onTestFinished(() => server.kill());
    await server.restart();
    return server;
  }

  async restartEmpty(): Promise<void> {
    await this.kill();
    this.folder = testFolder();
    await this.restart();
  }
}

/** Three servers, named by their place in the list. */
export async function startCluster(): Promise<NatsServer[]> {
  // Each must be told of a route before any has a port, so the ports are borrowed and given back.
  const borrowed = [0, 1, 2].map(() => createServer().listen(0, "127.0.0.1"));
  await Promise.all(borrowed.map((listener) => once(listener, "listening")));
  const addresses = borrowed.map((listener) => `127.0.0.1:${(listener.address() as AddressInfo).port}`);
  await Promise.all(borrowed.map((listener) => once(listener.close(), "close")));
  const routes = addresses.map((address) => `"nats://${address}"`).join(", ");
  const servers = await Promise.all(
    addresses.map((address, name) =>
      NatsServer.start(
        `server_name: "${name}"\njetstream {}\ncluster { name: hub, listen: "${address}", routes: [${routes}] }`,
      ),
    ),
  );
  await eventually("the cluster has a leader", () => servers.every(({ log }) => /metadata leader/.test(log)));
  return servers;
}

/** A way to a server that a test can cut. */
export class Cable {
  url = "";
  private isCut = false;
  private readonly sockets = new Set<Socket>();

  static async to(server: NatsServer): Promise<Cable> {
    const cable = new Cable();
    const listener = createServer((near) => {
      if (cable.isCut) return void near.destroy();
      const far = connect(server.port, "127.0.0.1");
      for (const [from, to] of [
        [near, far],
        [far, near],
      ]) {
        cable.sockets.add(from);
        from
          .on("error", () => {})
          .on("close", () => to.destroy())
          .pipe(to);
      }
    }).listen(0, "127.0.0.1");
    await once(listener, "listening");
    onTestFinished(() => {
      cable.cut();
      listener.close();
    });
    cable.url = `nats://127.0.0.1:${(listener.address() as AddressInfo).port}`;
    return cable;
  }

  cut(): void {
    this.isCut = true;
    for (const socket of this.sockets) socket.destroy();
    this.sockets.clear();
  }

  mend(): void {
    this.isCut = false;
  }
}
