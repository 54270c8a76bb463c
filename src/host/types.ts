export type Env = Record<string, string | undefined>;

export type Input = string | Uint8Array;

export interface Child {
  stdout: AsyncIterable<Uint8Array>;
  /** `code` is null when a signal ended the process. */
  exit: Promise<{ code: number | null; stderr: string }>;
  /**
   * Ends the process, and stops reading from it, because its own children may hold the pipes open.
   */
  kill(): void;
}

export interface FolderEntry {
  name: string;
  /** The entry is a folder. This is false for a symbolic link to a folder. */
  isDirectory: boolean;
}

export interface Host {
  isWindows(): boolean;
  variable(name: string): string | undefined;
  environment(): Env;
  realPath(path: string): Promise<string>;
  /** Describes a file, following symbolic links. Returns null if nothing is at the path. */
  stat(path: string): Promise<{ isFile: boolean; isDirectory: boolean; size: number } | null>;
  list(folder: string): Promise<FolderEntry[]>;
  readFile(path: string): Promise<Uint8Array>;
  /**
   * After this call, a signal to this process's group no longer reaches the programs that it
   * starts.
   */
  detachChildren(): void;
  /** Starts a program, without a shell and with no variables but `env`. */
  spawn(program: string, args: string[], env: Env, input?: Input): Promise<Child>;
}
