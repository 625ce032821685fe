import { type NodeRow, type NodeStatus, nodeRow } from "../store/index.js";
import type { Link } from "./link.js";
import { decodeMessage } from "./messages.js";

/**
 * Every node's last word. Times are the hub's; a node that has just spoken gives its `self`, and
 * they are then moved to its own clock, which may differ.
 */
export async function readFleet(link: Link, self?: { id: string; spokeAt: number }): Promise<NodeRow[]> {
  const heard = new Map<string, { status: NodeStatus; at: number }>();
  const last = (await link.describe("nodes"))?.last ?? 0;
  if (last === 0) return [];
  const feed = await link.read("nodes", 0);
  // Nodes go on speaking, so this stops at what there was when it began.
  for (let reached = 0; reached < last; ) {
    const messages = await feed.next();
    for (const message of messages) {
      const decoded = decodeMessage("node", message.data);
      if (!decoded) continue;
      const { version: _, ...status } = decoded;
      heard.set(status.id, { status, at: message.time.getTime() });
    }
    reached = messages.at(-1)?.seq ?? last;
  }
  await feed.close();
  const own = self && heard.get(self.id);
  const skew = own ? self.spokeAt - own.at : 0;
  return [...heard.values()].map(({ status, at }) => nodeRow(status, at + skew));
}
