/** Apart from files.ts, since the package's public types reach these, and must not need those of Node. */

/** What a file is written from, in order. */
export type Parts = Iterable<string | Uint8Array>;

/** A file's path, and what it is to hold. */
export type FileContent = readonly [path: string, parts: Parts];
