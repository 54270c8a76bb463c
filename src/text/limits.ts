/** Of a file whose version is set. */
export const MAX_FILE_SIZE = 8 * 1024 * 1024;
