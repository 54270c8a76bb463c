export const VSN_FILE = ".git-vsn";
export const STORED_FACTS = ".git-vsn.json";
export const ARCHIVAL = ".git_archival.txt";
