import { createContext, Script } from "node:vm";
import { UserError } from "../model/errors.js";

export class TimeLimitError extends UserError {}

const call = new Script("action()");
const context = createContext({ action: undefined });

/** Interrupts synchronous work, WebAssembly included. What it was working on must not be run again. */
export function withTimeLimit<T>(seconds: number, action: () => T): T {
  context.action = action;
  try {
    return call.runInContext(context, { timeout: Math.ceil(seconds * 1000), displayErrors: false });
  } catch (error) {
    if ((error as { code?: unknown } | null)?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new TimeLimitError(`the target ran for more than ${seconds} s (--timeout)`);
  } finally {
    context.action = undefined;
  }
}
