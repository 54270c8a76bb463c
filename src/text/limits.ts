/** A file that git-vsn writes a version into may have at most this many bytes. */
export const MAX_FILE_SIZE = 8 * 1024 * 1024;
