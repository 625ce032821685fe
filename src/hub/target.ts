import { UserError } from "../model/errors.js";
import type { RunOptions } from "../model/options.js";
import { decodeModule, encodeModule } from "../module/codec.js";
import type { TargetModule } from "../module/module.js";
import type { Link } from "./link.js";
import { decodeMessage, type Message } from "./messages.js";

/** What a campaign on a hub fuzzes. */
export interface HubTarget {
  module: TargetModule;
  options: RunOptions;
}

export async function announcedTarget(link: Link): Promise<Message<"target"> | undefined> {
  const data = await link.last("findings", link.names.target);
  return data && decodeMessage("target", data);
}

/** Undefined if the announced module is not there, or is not the one that was announced. */
export async function downloadTarget(
  link: Link,
  { build, options }: Message<"target">,
): Promise<HubTarget | undefined> {
  const bytes = await link.getObject(build);
  try {
    const module = bytes && decodeModule(bytes);
    return module?.hash === build ? { module, options } : undefined;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** The module goes first, so that whoever hears of it can fetch it. */
export async function publishTarget(link: Link, { module, options }: HubTarget): Promise<void> {
  const previous = await announcedTarget(link);
  await link.putObject(module.hash, encodeModule(module));
  await link.put(link.names.target, { build: module.hash, options });
  if (previous && previous.build !== module.hash) await link.deleteObject(previous.build);
}
