import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { delimiter, join } from "node:path";
import { onTestFinished } from "vitest";
import { eventually, testFolder } from "../support/cli.js";

// Debian puts it in /usr/sbin, which is not on a user's path.
const env = { ...process.env, PATH: `${process.env.PATH}${delimiter}/usr/sbin` };

/** Whether to skip the tests that need the server. In CI that is an error. */
export function natsIsMissing(): boolean {
  if (spawnSync("nats-server", ["-v"], { env }).status === 0) return false;
  const message = "nats-server is not installed. Install it with: sudo apt-get install nats-server";
  if (process.env.CI === "true") throw new Error(message);
  process.stderr.write(`\nSKIPPING THE HUB'S TESTS: ${message}\n\n`);
  return true;
}

/** A real server on loopback, for the length of the running test. */
export class NatsServer {
  port = -1;
  private child: ChildProcess | undefined;
  private folder = testFolder();

  private constructor(private readonly config: string) {}

  static async start(config = "jetstream {}"): Promise<NatsServer> {
    const server = new NatsServer(config);
    onTestFinished(() => server.kill());
    await server.restart();
    return server;
  }

  get url(): string {
    return `nats://127.0.0.1:${this.port}`;
  }

  /** On the same port, with what it had stored unless it is `wiped`. */
  async restart({ wiped = false } = {}): Promise<void> {
    await this.kill();
    if (wiped) this.folder = testFolder();
    const file = join(this.folder, "nats.conf");
    writeFileSync(file, this.config.replace("jetstream {}", `jetstream { store_dir: ${JSON.stringify(this.folder)} }`));
    const child = spawn("nats-server", ["-c", file, "-a", "127.0.0.1", "-p", String(this.port)], { env });
    this.child = child;
    let log = "";
    child.stderr.on("data", (text) => {
      log += text;
    });
    await eventually("nats-server is ready", () => {
      if (child.exitCode !== null) throw new Error(`nats-server did not start:\n${log}`);
      return log.includes("Server is ready");
    });
    this.port = Number(/client connections on 127\.0\.0\.1:(\d+)/.exec(log)?.[1]);
  }

  async kill(): Promise<void> {
    if (this.child?.kill("SIGKILL")) await once(this.child, "exit");
    this.child = undefined;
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
