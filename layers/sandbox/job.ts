/** A file's content: text, or any bytes. */
export type FileContent = string | { base64: string };

/** What to run in a container. It is plain data, so a recipe can hold all of it. */
export interface Job {
  /** A bash script, run after STRICT. It is mplayer's own text: a user's goes in `args`, `env` or `files`. */
  script: string;
  args?: string[];
  /** Added to JOB_ENV. */
  env?: Record<string, string>;
  /** They appear, read-only, in the folder FILES. Names are plain file names. */
  files?: Record<string, FileContent>;
  network?: boolean;
  /** Keeps the capabilities that a package manager needs, such as mount and mknod. */
  privileged?: boolean;
}

/** The folder for binds. It is on a tmpfs, so a mount point there leaves no trace in the layer. */
export const INPUTS = '/run/mplayer';
export const FILES = `${INPUTS}/files`;

/** Ends a script at its first failure, in a pipeline and in `$(…)` too. Before 4.4, bash lacks the last. */
export const STRICT = 'set -e -o pipefail; shopt -s inherit_errexit 2> /dev/null || :';

export const HOST_NAME = 'mplayer';

export const JOB_ENV = {
  PATH: '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin',
  HOME: '/root',
  LANG: 'C.UTF-8',
  TZ: 'UTC',
};

export function fileContent(bytes: Buffer): FileContent {
  const text = bytes.toString();
  return Buffer.from(text).equals(bytes) ? text : { base64: bytes.toString('base64') };
}

export const decodeContent = (content: FileContent): Buffer =>
  typeof content === 'string' ? Buffer.from(content) : Buffer.from(content.base64, 'base64');
