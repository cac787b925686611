/** The contract of a program that starts containers. With either one, a job sees the same root and gives the same layer. */
import type { Bind, Mount } from '../mount.ts';
import type { Namespace } from '../namespace.ts';

export interface Container {
  /** An absolute path in the namespace. */
  root: string;
  network: boolean;
  /** Keeps the capabilities that a package manager needs. */
  privileged: boolean;
  binds: readonly Bind[];
  /** For a person's command. It gets a login's variables, and the host's name servers if it has the network. */
  shell?: {
    terminal: boolean;
    /** systemd-nspawn's own options. They come last, so they win. */
    options: readonly string[];
  };
  /** Its root is mapped to PRIVATE_IDS, and it runs as those. */
  privateUsers?: boolean;
}

export interface Runtime {
  name: string;
  /** What it needs on the host, with the Debian package that has each. */
  programs: Record<string, string>;
  /** What to check when it does not start. */
  hint: string;
  /** What it needs in the namespace, and in its environment. */
  mounts: Mount[];
  env: Record<string, string>;
  command(container: Container, command: string[], namespace: Namespace): Promise<string[]> | string[];
}

/** What a build has. They are over its own files and processes. */
export const BUILD_CAPABILITIES = [
  'CHOWN',
  'DAC_OVERRIDE',
  'FOWNER',
  'FSETID',
  'KILL',
  'NET_BIND_SERVICE',
  'SETFCAP',
  'SETGID',
  'SETPCAP',
  'SETUID',
  'SYS_CHROOT',
].map((name) => `CAP_${name}`);

/** The rest of those that nspawn grants. */
export const MORE_CAPABILITIES = [
  'AUDIT_CONTROL',
  'AUDIT_WRITE',
  'DAC_READ_SEARCH',
  'IPC_OWNER',
  'LEASE',
  'LINUX_IMMUTABLE',
  'MKNOD',
  'NET_ADMIN',
  'NET_BROADCAST',
  'NET_RAW',
  'SYS_ADMIN',
  'SYS_BOOT',
  'SYS_NICE',
  'SYS_PTRACE',
  'SYS_RESOURCE',
  'SYS_TTY_CONFIG',
].map((name) => `CAP_${name}`);
