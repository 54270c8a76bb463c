/** Windows gives these error codes while another process has the file open. */
const BUSY = ["EPERM", "EBUSY", "EACCES"];
const PAUSES_MS = [10, 20, 50, 100, 200, 400, 400, 400, 400];

export function isBusy(error: unknown): boolean {
  return BUSY.includes((error as { code?: string }).code ?? "");
}

/**
 * Runs `action`, and retries for about two seconds while the file is busy. An editor or a virus
 * scanner soon closes it.
 */
export async function whenFree<T>(action: () => Promise<T>): Promise<T> {
  for (const pause of PAUSES_MS) {
    try {
      return await action();
    } catch (error) {
      if (!isBusy(error)) throw error;
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }
  return action();
}
