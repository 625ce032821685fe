import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";
import { testFolder } from "../support/cli.js";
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
