import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { nkeys } from "@nats-io/transport-node";
import { beforeAll, describe, expect, test } from "vitest";
import { parseHubAddress, redactUrl } from "../../src/hub/address.js";
import { safeName } from "../../src/hub/names.js";
import { nodeRow, QUIET_AFTER_MS } from "../../src/store/index.js";
import { SHOP, warmCache, write } from "../campaign/shop.js";
import { snarl, testFolder } from "../support/cli.js";
import { NatsServer, natsIsMissing } from "./nats-server.js";

const SECRET = "s3cret-of-this-test";

test("addresses", () => {
  expect(parseHubAddress("nats://me:p%40ss@a:1, b")).toEqual({
    servers: ["a:1", "b:4222"],
    tls: false,
    display: "nats://a:1,nats://b:4222",
    user: "me",
    password: "p@ss",
  });
  expect(parseHubAddress("tls://[::1]:5")).toMatchObject({ servers: ["[::1]:5"], tls: true });
  for (const text of ["", "http://a", "nats://a:port", "nats://a/path", "nats://a?token=x"]) {
    expect(() => parseHubAddress(text)).toThrow(/--hub/);
  }
  const words = ["nats://me:p@ss@a:1", "--hub=tls://token@a", "token@a", "nats://a"];
  expect(words.map(redactUrl)).toEqual(["nats://a:1", "--hub=tls://a", "a", "nats://a"]);
});

test("campaign names are safe in subjects and paths, and stay apart", () => {
  const safe = ["a_b", "a.b", "a b", "a/b", "a>b"].map(safeName);
  expect(new Set(safe).size).toBe(5);
  expect(safe.join("")).toMatch(/^[\w-]+$/);
});

test("a node that stops reporting without saying goodbye is quiet", () => {
  const status = { id: "", name: "", build: "", execs: 0, execsPerSec: 0, workers: 1, corpus: 0, edges: 0, crashes: 0 };
  const stateOf = (stopped: boolean, age: number): string => nodeRow({ ...status, stopped }, Date.now() - age).state;
  expect([stateOf(false, 0), stateOf(false, 2 * QUIET_AFTER_MS), stateOf(true, 2 * QUIET_AFTER_MS)]).toEqual([
    "running",
    "quiet",
    "stopped",
  ]);
});

type KeyPair = ReturnType<typeof nkeys.createUser>;

function jwt(issuer: KeyPair, subject: KeyPair, nats: object): string {
  const encode = (value: object): string => Buffer.from(JSON.stringify(value)).toString("base64url");
  const claims = { iat: 1, iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { ...nats, version: 2 } };
  const signed = `${encode({ typ: "JWT", alg: "ed25519-nkey" })}.${encode(claims)}`;
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString("base64url")}`;
}

describe.skipIf(natsIsMissing())("access to a hub", () => {
  beforeAll(warmCache);

  /** Runs a node, checks that the secret is in nothing that it printed or saved, and says how it went. */
  async function attempt(url: string, flags: string[] = [], env: NodeJS.ProcessEnv = {}): Promise<string> {
    const cwd = testFolder();
    const args = ["fuzz", SHOP, "-D", "FIXED", "--hub", url, "--runs", "20", "--workers", "1", "--json", ...flags];
    const { code, stdout, stderr } = await snarl(args, { cwd, env });
    const saved = readdirSync(join(cwd, "corpus")).map((name) => readFileSync(join(cwd, "corpus", name), "latin1"));
    expect([stdout, stderr, ...saved].some((text) => text.includes(SECRET))).toBe(false);
    return code === 0 && JSON.parse(stdout).hub.sent > 0
      ? "shared"
      : `exit ${code}: ${stderr.trimEnd().split("\n").at(-1)}`;
  }
  const REFUSED = /^exit 2: error: the hub at nats:\/\/127\.0\.0\.1:\d+ refused the credentials/;

  test("a token, from the environment, a file or the URL", async () => {
    const { url } = await NatsServer.start(`jetstream {}\nauthorization { token: "${SECRET}" }`);
    const folder = testFolder();
    expect(await attempt(url, [], { SNARL_HUB_TOKEN: SECRET })).toBe("shared");
    expect(await attempt(url, ["--hub-token-file", join(folder, write(folder, "token", `${SECRET}\r\n`))])).toBe(
      "shared",
    );
    expect(await attempt(url.replace("//", `//${SECRET}@`))).toBe("shared");
    expect(await attempt(url.replace("//", `//${SECRET}-wrong@`))).toMatch(REFUSED);
    expect(await attempt(url)).toMatch(REFUSED);
  });

  test("a user and a password", async () => {
    const { url } = await NatsServer.start(`jetstream {}\nauthorization { user: me, password: "${SECRET}" }`);
    expect(await attempt(url.replace("//", `//me:${SECRET}@`))).toBe("shared");
    expect(await attempt(url, [], { SNARL_HUB_USER: "you", SNARL_HUB_PASSWORD: SECRET })).toMatch(REFUSED);
  });

  test("a credentials file", async () => {
    const [operator, system, account] = [nkeys.createOperator(), nkeys.createAccount(), nkeys.createAccount()];
    const unlimited = (...keys: string[]): object => Object.fromEntries(keys.map((key) => [key, -1]));
    const traffic = unlimited("subs", "data", "payload");
    const limits = { ...traffic, ...unlimited("conn", "mem_storage", "disk_storage", "streams", "consumer") };
    const { url } = await NatsServer.start(`jetstream {}
      operator: "${jwt(operator, operator, { type: "operator" })}"
      system_account: ${system.getPublicKey()}
      resolver: MEMORY
      resolver_preload {
        ${system.getPublicKey()}: "${jwt(operator, system, { type: "account", limits: traffic })}"
        ${account.getPublicKey()}: "${jwt(operator, account, { type: "account", limits })}"
      }`);
    const credsFrom = (issuer: KeyPair): string[] => {
      const [user, folder] = [nkeys.createUser(), testFolder()];
      const block = (name: string, body: string): string =>
        `-----BEGIN ${name}-----\n${body}\n------END ${name}------\n\n`;
      const text =
        block("NATS USER JWT", jwt(issuer, user, { type: "user", ...traffic })) +
        block("USER NKEY SEED", Buffer.from(user.getSeed()).toString());
      return ["--hub-creds", join(folder, write(folder, "node.creds", text))];
    };
    expect(await attempt(url, credsFrom(account))).toBe("shared");
    expect(await attempt(url, credsFrom(nkeys.createAccount()))).toMatch(REFUSED);
  });

  test("TLS, with a certificate on each side", async () => {
    const folder = testFolder();
    const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=hub";
    const names = ["-addext", "subjectAltName=IP:127.0.0.1"];
    execFileSync("openssl", [...request.split(" "), ...names, "-out", cert, "-keyout", key], { stdio: "ignore" });
    const tls = `tls { cert_file: "${cert}", key_file: "${key}", ca_file: "${cert}", verify: true, timeout: 30 }`;
    const { url } = await NatsServer.start(`jetstream {}\n${tls}`);
    expect(await attempt(url.replace("nats", "tls"), ["--hub-ca", cert, "--hub-cert", cert, "--hub-key", key])).toBe(
      "shared",
    );
    const otherName = url.replace("127.0.0.1", "localhost");
    expect(await attempt(otherName, ["--hub-ca", cert, "--hub-cert", cert, "--hub-key", key])).toMatch(
      /^exit 2: .*does not match certificate/,
    );
    expect(await attempt(url)).toMatch(/^exit 2: .*self.signed certificate.*--hub-ca/);
  });

  test("a server that lacks what is asked for is refused", async () => {
    const { url } = await NatsServer.start("");
    expect(await attempt(url)).toMatch(/^exit 2: .*nats-server -js/);
    expect(await attempt(url.replace("nats", "tls"))).toMatch(/^exit 2: .*tls/);
  });
});
