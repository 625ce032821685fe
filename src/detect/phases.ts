import type { MachineView, ThreadView } from "../machine/view.js";
import { ThreadKind } from "../schedule/scheduler.js";

/** The thread runs a `SNARL_CHECK` function, so nothing can run alongside it. */
export function isChecking(machine: MachineView, thread: ThreadView): boolean {
  return thread.syscall < 0 && thread.kind === ThreadKind.Task && !machine.isProgram && !machine.initializing;
}
