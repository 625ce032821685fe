const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** npm passes on a Ctrl-C that its child has had already, and that is no second one. */
const ECHO_MS = 1000;

/** Runs `work` with a signal that aborts on Ctrl-C, a polite kill or a closed pipe. A second Ctrl-C exits at once. */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let firstAt = Infinity;
  const abort = (): void => controller.abort();
  const onSignal = (): void => {
    if (performance.now() - firstAt > ECHO_MS) process.exit(130);
    firstAt = Math.min(firstAt, performance.now());
    abort();
  };
  for (const name of SIGNALS) process.on(name, onSignal);
  process.stdout.on("error", abort);
  try {
    return await work(controller.signal);
  } finally {
    // A handler cannot run during synchronous work, so it would leave what follows deaf to Ctrl-C.
    for (const name of SIGNALS) process.off(name, onSignal);
  }
}
