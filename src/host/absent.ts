/** Handles a failed `stat`: null if the error means that nothing is there. */
export function nullIfAbsent(error: { code?: string }): null {
  if (["ENOENT", "ENOTDIR", "ELOOP"].includes(error.code ?? "")) return null;
  throw error;
}
