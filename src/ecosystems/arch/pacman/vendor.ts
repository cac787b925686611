export interface Mirror {
  /** As in a mirrorlist, with $repo and $arch. */
  server: string;
  /** The day that it shows, as YYYY/MM/DD. Absent for one that moves on. */
  day?: string;
}

/** What sets one pacman-based distribution apart. */
export interface Vendor {
  /** pacman's name for it. */
  architecture: string;
  /** The day that the triplet asks for. */
  day?: string;
  /** The first that has the first repository is used. */
  mirrors: Mirror[];
  repositories: string[];
  /** Used where the mirror has them. */
  optional: string[];
  /** The package NAME-keyring holds usr/share/pacman/keyrings/NAME.gpg. */
  keyring: string;
  /** Set when no archive is known to keep what the mirror drops. */
  fleeting: boolean;
  /** A file's address in the archive of all versions. */
  snapshot(name: string, file: string): string | undefined;
}

export function repositoryUrl({ architecture }: Vendor, server: string, repository: string): string {
  return server.replaceAll('$repo', repository).replaceAll('$arch', architecture);
}

/** Some servers take a plus for a space. */
export function fileUrl(folder: string, file: string): string {
  return `${folder}/${encodeURIComponent(file).replaceAll('%3A', ':')}`;
}
