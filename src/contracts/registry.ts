/**
 * A registry of plain files, for a client that cannot fetch without running the project's code. That client gets neither
 * the network nor the user's settings: it names each file in a *request*, and the host fetches it.
 */

/** Where one file is, for this user. */
export interface Address {
  url: string;
  /** Headers that prove who the user is. */
  credentials?: Record<string, string>;
  /** In place of the one that the environment names. */
  proxy?: string;
  /** What is there may change, so it is fetched each time. */
  changes?: boolean;
  /** The request for a file that may hold its SHA-1. */
  checksum?: string;
  /** No answer lists it. */
  isAside?: boolean;
  /** When it fails, the client must not make do with another server's file of that name. */
  isBinding?: boolean;
}

export interface Registry {
  /** Nothing for a request that names no file of such a registry. Throws for a server that may not be asked. */
  addressOf(request: string): Address | undefined;
  /** For the client. They hold no address of the user's, and no credential. */
  files: Record<string, string>;
  /** Sentences about the settings that have not been used so far, for the hint of a failure. */
  withheld: ReadonlySet<string>;
}
