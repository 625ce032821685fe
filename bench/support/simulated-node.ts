import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { HubSharing, type HubTarget, hubAccess } from "../../src/hub/index.js";
import { contentId, Store } from "../../src/store/index.js";

/** About that of an entry of the bundled kernel's corpus. */
const ENTRY_BYTES = 400;

/** A node's real hub client and database, with no fuzzer: it invents its finds, and saves imports without running them. */
export class SimulatedNode {
  readonly sharing: HubSharing;
  entries = 0;
  private readonly store: Store;

  constructor(url: string, folder: string, name: string, target: HubTarget, leads: boolean) {
    this.store = Store.open(join(folder, `${name}.db`));
    this.store.begin({ ...target, sourceRoot: "", strategy: "guided", seed: 0, command: "" });
    const unexpected = (what: unknown): never => {
      throw new Error(`node ${name}: ${what}`);
    };
    this.sharing = new HubSharing(
      {
        access: hubAccess({ url }, {}),
        campaign: "simulated",
        nodeName: name,
        workers: 1,
        store: this.store,
        target,
        leads,
        traffic: { sent: 0, received: 0, rejected: 0 },
        tell: () => {},
        follow: () => unexpected("another build"),
      },
      {
        importWork: async (inputs) => {
          this.save(inputs);
          return 0;
        },
        importCrash: () => unexpected("a crash"),
        stop: () => unexpected("told to stop"),
        fail: unexpected,
      },
    );
  }

  find(count: number): void {
    const inputs = Array.from({ length: count }, () => randomBytes(ENTRY_BYTES / 2).toString("hex"));
    this.store.transaction(() => {
      this.save(inputs);
      for (const input of inputs) this.store.hubTables.enqueue("corpus", contentId(input));
    });
  }

  close(): void {
    this.sharing.close();
    this.store.close();
  }

  private save(inputs: string[]): void {
    const rest = { run: { program: "", decisions: [] }, origin: "hub", exec: 0, steps: 0 };
    this.store.transaction(() => {
      for (const input of inputs) if (this.store.corpusTables.add({ input, ...rest })) this.entries++;
    });
  }
}
