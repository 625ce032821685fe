/** Node's timers overflow after about 25 days. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Calls back after any length of time. Returns a function that cancels it. */
export function after(milliseconds: number, action: () => void): () => void {
  let timer: NodeJS.Timeout;
  const arm = (left: number): void => {
    timer =
      left > LONGEST_TIMER_MS ? setTimeout(arm, LONGEST_TIMER_MS, left - LONGEST_TIMER_MS) : setTimeout(action, left);
  };
  arm(milliseconds);
  return () => clearTimeout(timer);
}

/** How much longer an interrupted campaign waits for each thing that it would like to finish. */
const GRACE_MS = 2000;

/** Waits for `work`, but no longer than `milliseconds`, nor long once `signal` has aborted. */
export async function patiently(work: Promise<unknown>, milliseconds: number, signal?: AbortSignal): Promise<void> {
  const cancels: (() => void)[] = [];
  const patience = new Promise<void>((resolve) => {
    const hurry = (): number => cancels.push(after(GRACE_MS, resolve));
    cancels.push(after(milliseconds, resolve), () => signal?.removeEventListener("abort", hurry));
    if (signal?.aborted) hurry();
    else signal?.addEventListener("abort", hurry);
  });
  try {
    await Promise.race([work, patience]);
  } finally {
    for (const cancel of cancels) cancel();
  }
}
