/** The system calls that node:fs lacks, through a prebuilt FFI addon. */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { getSystemErrorName } from 'node:util';
import type Koffi from 'koffi';
import { prebuiltAddon } from './addon.ts';
import { hasCode } from './error.ts';
import { withFile, type FilePath } from './files.ts';

/** Extended attributes. Names and values hold one character for each byte. */
export type Xattrs = Record<string, string>;

const koffi =
  prebuiltAddon<typeof Koffi>('koffi', `@koromix/koffi-linux-${process.arch}/linux_${process.arch}/koffi.node`) ??
  (createRequire(import.meta.url)('koffi') as typeof Koffi);
const libc = koffi.load('libc.so.6');

/** Binds a C function on first use. The first argument of the result names the file in errors. */
function bind(name: string, result: string, parameters: string[]): (path: FilePath, ...args: unknown[]) => number {
  let call: ((...args: unknown[]) => number) | undefined;
  return (path, ...args) => {
    call ??= libc.func(name, result, parameters);
    const value = call(...args);
    if (value >= 0) return Number(value);
    const code = getSystemErrorName(-koffi.errno());
    throw Object.assign(new Error(`${code}: ${name} '${String(path)}'`), { code, syscall: name });
  };
}

const llistxattr = bind('llistxattr', 'long', ['void *', 'void *', 'size_t']);
const lgetxattr = bind('lgetxattr', 'long', ['void *', 'void *', 'void *', 'size_t']);
const lsetxattr = bind('lsetxattr', 'int', ['void *', 'void *', 'void *', 'size_t', 'int']);
const lremovexattr = bind('lremovexattr', 'int', ['void *', 'void *']);
const mknod = bind('mknod', 'int', ['void *', 'uint32_t', 'uint64_t']);
const flock = bind('flock', 'int', ['int', 'int']);
const syncfs = bind('syncfs', 'int', ['int']);
const fcntl = bind('fcntl', 'int', ['int', 'int', 'int']);
const execve = bind('execve', 'int', ['str', 'const char **', 'const char **']);
const fanotifyInit = bind('fanotify_init', 'int', ['uint32_t', 'uint32_t']);
const fanotifyMark = bind('fanotify_mark', 'int', ['int', 'uint32_t', 'uint64_t', 'int', 'void *']);

const NUL = Buffer.alloc(1);
const LOCK_EX_NB = 2 | 4;
/** The kernel's limit for one value, and for one file's list of names. */
const answer = Buffer.allocUnsafe(1 << 16);

const cPath = (path: FilePath): Buffer => Buffer.concat([typeof path === 'string' ? Buffer.from(path) : path, NUL]);
const cName = (name: string): Buffer => Buffer.from(`${name}\0`, 'latin1');

export function readXattrs(path: FilePath): Xattrs {
  const file = cPath(path);
  const names = answer.toString('latin1', 0, llistxattr(path, file, answer, answer.length));
  const xattrs: Xattrs = {};
  for (const name of names.split('\0').filter(Boolean).sort()) {
    xattrs[name] = answer.toString('latin1', 0, lgetxattr(path, file, cName(name), answer, answer.length));
  }
  return xattrs;
}

export function setXattr(path: FilePath, name: string, value: string): void {
  lsetxattr(path, cPath(path), cName(name), cName(value), value.length, 0);
}

export function removeXattr(path: FilePath, name: string): void {
  lremovexattr(path, cPath(path), cName(name));
}

/** Makes a fifo or a device. `mode` includes the type bits. */
export function makeNode(path: FilePath, mode: number, major = 0, minor = 0): void {
  mknod(path, cPath(path), mode, (minor & 0xff) + major * 0x100 + (minor >> 8) * 0x100000);
}

const [AT_SYMLINK_NOFOLLOW, STATX_BASIC_STATS] = [0x100, 0x7ff];

/**
 * Returns a function that gives the struct statx of the path that starts at an offset in `paths`, and ends with a NUL.
 * It is the same on every architecture. Nothing is allocated for a call, so the next one overwrites the answer.
 */
export function statsFrom(folder: number, paths: Buffer): (offset: number) => Uint32Array | undefined {
  const statx = libc.func('statx', 'int', ['int', 'uintptr_t', 'int', 'uint32_t', 'uintptr_t']);
  // V8 may move a small array, unless it is a view of a buffer.
  const stats = new Uint32Array(new ArrayBuffer(256));
  const [start, answer] = [paths, stats].map((memory) => Number(koffi.address(memory))) as [number, number];
  return (offset) =>
    offset < paths.length && statx(folder, start + offset, AT_SYMLINK_NOFOLLOW, STATX_BASIC_STATS, answer) === 0
      ? stats
      : undefined;
}

/** Takes an exclusive lock that ends when the descriptor closes or the process dies. */
export function tryLock(fd: number): boolean {
  try {
    flock(`descriptor ${fd}`, fd, LOCK_EX_NB);
    return true;
  } catch (error) {
    if (hasCode(error, 'EAGAIN')) return false;
    throw error;
  }
}

export function flushFilesystem(path: string): void {
  withFile(path, fs.constants.O_RDONLY, (fd) => syncfs(path, fd));
}

const [F_SETFD, FD_CLOEXEC] = [2, 1];

/** Keeps this process's descriptors from the programs that it starts. LMDB leaves that of the index open to them. */
export function keepDescriptors(): void {
  for (const fd of fs.readdirSync('/proc/self/fd').map(Number)) {
    try {
      if (fd > 2) fcntl(`descriptor ${fd}`, fd, F_SETFD, FD_CLOEXEC);
    } catch (error) {
      if (!hasCode(error, 'EBADF')) throw error;
    }
  }
}

/** Runs a program in this process's place, with its id, its input and output, and the descriptors in `passed`. */
export function replaceProcess(command: string[], env: NodeJS.ProcessEnv, passed: number[]): never {
  keepDescriptors();
  for (const fd of [0, 1, 2, ...passed]) fcntl(`descriptor ${fd}`, fd, F_SETFD, 0);
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  execve(command[0]!, command[0], [...command, null], [...variables, null]);
  throw new Error('execve returned');
}

const FAN_CLOEXEC_NONBLOCK_UNLIMITED_QUEUE = 0x1 | 0x2 | 0x10;
const FAN_MARK_ADD_FILESYSTEM = 0x1 | 0x100;

/** A descriptor from which the fanotify events of a whole filesystem are read. Nothing where the kernel refuses. */
export function watchFilesystem(path: string, mask: number): number | undefined {
  let fd: number | undefined;
  try {
    fd = fanotifyInit(path, FAN_CLOEXEC_NONBLOCK_UNLIMITED_QUEUE, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    fanotifyMark(path, fd, FAN_MARK_ADD_FILESYSTEM, mask, -1, cPath(path));
    return fd;
  } catch (error) {
    if (fd !== undefined) fs.closeSync(fd);
    if (hasCode(error, 'ENOSYS', 'EPERM', 'EINVAL', 'EMFILE', 'ENOSPC')) return undefined;
    throw error;
  }
}
