/** What comes with the compilers, or belongs to other systems, and so is never looked for. */
import { needsOf, type Need, type NeedKind, type Want } from '../../contracts/need.ts';

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const HEADERS =
  words(`aio alloca ar argp assert byteswap complex cpio cpuid ctype cxxabi dirent dlfcn elf endian err errno
  error execinfo fcntl features fenv float fnmatch fts ftw getopt glob grp iconv ifaddrs inttypes iso646 langinfo libgen
  libintl limits link locale malloc math memory mntent mqueue netdb nl_types obstack omp paths poll pthread pty pwd regex
  resolv sched search semaphore setjmp shadow signal spawn stdalign stdarg stdatomic stdbool stddef stdint stdio stdio_ext
  stdlib stdnoreturn string strings syscall sysexits syslog tar termio termios tgmath threads time uchar ucontext unistd
  utime utmp utmpx values wait wchar wctype wordexp
  config version windows winsock2 ws2tcpip io conio direct process tchar`);

const FOLDERS =
  /^(sys\/(?!acl|capability|sdt)|(arpa|net(?!link|tle|cdf|pbm)\w*|linux|asm|bits|mach\w*|scsi|ext)\/)|intrin\.h$|^arm_/;

const LIBRARIES = words(`c m dl rt pthread util resolv anl gcc gcc_s stdc++ stdc++fs atomic gomp intl iconv
  socket nsl network xnet gen sun inet bsd compat kvm execinfo ws2_32 posix4 c_r pthreads sendfile`);

function isStandard(kind: NeedKind, name: string): boolean {
  if (kind === 'header') return !name.includes('.') || HEADERS.has(name.replace(/\.h$/, '')) || FOLDERS.test(name);
  return kind === 'library' ? LIBRARIES.has(name) : kind === 'cmake' && /^(Threads|OpenMP|Iconv|Intl)$/.test(name);
}

export function otherNeeds(kind: NeedKind, names: string[]): Need[] {
  return needsOf(
    kind,
    names.filter((name) => !isStandard(kind, name)),
  );
}

export function wantsOf(from: string, kind: NeedKind, names: string[]): Want[] {
  return otherNeeds(kind, names).map((need) => ({ need, from }));
}

/** The modules in a list for pkg-config, which may have bounds, options and variables. */
export function modulesIn(list: string): string[] {
  const bare = list.replace(/[<>=!]=?\s*\S+/g, ' ').replace(/["'[\]\\,]|\bdnl\b.*/g, ' ');
  return bare.split(/\s+/).filter((word) => /^[a-z][\w.+-]*$/i.test(word));
}
