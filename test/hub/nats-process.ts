import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";

// Debian puts it in /usr/sbin, which is not on a user's path.
const env = { ...process.env, PATH: `${process.env.PATH}${delimiter}/usr/sbin` };

export const NATS_ADVICE = "nats-server is not installed. Install it with: sudo apt-get install nats-server";

export function hasNats(): boolean {
  return spawnSync("nats-server", ["-v"], { env }).status === 0;
}

/** A real server on loopback, which keeps its streams in `folder`. */
export class NatsProcess {
  port = -1;
  /** What the running server has printed. */
  log = "";
  child: ChildProcess | undefined;

  constructor(
    public folder: string,
    private readonly config = "jetstream {}",
  ) {}

  get url(): string {
    return `nats://127.0.0.1:${this.port}`;
  }

  /** Starts it, on the same port as before. */
  async restart(): Promise<void> {
    await this.kill();
    const file = join(this.folder, "nats.conf");
    writeFileSync(file, this.config.replace("jetstream {}", `jetstream { store_dir: ${JSON.stringify(this.folder)} }`));
    const child = spawn("nats-server", ["-c", file, "-a", "127.0.0.1", "-p", String(this.port)], { env });
    this.child = child;
    this.log = "";
    await new Promise<void>((resolve, reject) => {
      child.on("close", () => reject(new Error(`nats-server did not start:\n${this.log}`)));
      child.stderr.on("data", (text) => {
        this.log += text;
        if (this.log.includes("Server is ready")) resolve();
      });
    });
    this.port = Number(/client connections on 127\.0\.0\.1:(\d+)/.exec(this.log)?.[1]);
  }

  async kill(): Promise<void> {
    if (this.child?.kill("SIGKILL")) await once(this.child, "exit");
    this.child = undefined;
  }
}
