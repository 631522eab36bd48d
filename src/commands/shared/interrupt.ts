// Lets work clean up after itself when the user interrupts it.

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Aborts `work` on Ctrl-C, waits for it, then ends the process as the signal would have.
 * A second Ctrl-C ends it at once.
 */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let received: NodeJS.Signals | undefined;
  const stopListening = (): void => {
    for (const name of SIGNALS) process.off(name, interrupt);
  };
  const interrupt = (name: NodeJS.Signals): void => {
    received = name;
    stopListening();
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    stopListening();
    // Windows raises SIGHUP when its console closes, but cannot send it.
    if (received) process.kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : received);
  }
}
