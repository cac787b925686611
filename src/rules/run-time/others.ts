/** What Perl, GJS, compiled programs and units load or start. */
import { needsOf } from '../../contracts/need.ts';
import { MAX_SEARCHED, type File } from '../../package/tree.ts';
import { commandSighted, startedIn, unlessMany } from './commands.ts';
import { OTHER_SYSTEM, captures, sighted, type Sighting } from './sightings.ts';

/** The interpreter itself has these. On Fedora, the other pragmas are packages of their own. */
const IN_PERL = /^(strict|warnings|utf8|feature|integer|bytes|re|v\d+)$/;

/** Without documentation and comments. */
export const perlCodeIn = (text: string): string =>
  text.replace(/^=[a-z].*?(^=cut|$(?![^]))|^__(END|DATA)__.*/gms, '').replace(/^[ \t]*#.*/gm, '');

export function seenInPerl(text: string): Sighting[] {
  const code = perlCodeIn(text);
  const modules = [
    ...code.matchAll(
      /(?<=^|[{;]|eval ["'])[ \t]{0,40}(use|require) ([a-z][\w:]*)(?=[;"']|$| [^\n]{0,200}[;({,][ \t]*(#.*)?$| qw| ?\(|\s*\})/gim,
    ),
  ];
  const loaded = modules.flatMap(({ 0: whole, 1: verb, 2: name, index }) => {
    const before = code.slice(Math.max(0, index - 200), index);
    const isGuarded = /\beval\s*(\{[^}]*|["'q].*)$/.test(before);
    const isTop = !/^\s/.test(whole) && (index === 0 || before.endsWith('\n'));
    if (IN_PERL.test(name!) || OTHER_SYSTEM.test(name!) || !/^(use|require)$/.test(verb!)) return [];
    return sighted('perl', [name!], isGuarded ? 'guarded' : isTop || verb === 'use' ? 'certain' : 'possible', !isTop);
  });
  const parents = captures(code, /^use (?:parent|base) (?:qw.\s*|["'])([A-Z][\w:]*)/gm);
  const quoted = captures(code, /(?:= ?`|\bqx[({/])([\w/.+-]+)[ `)}]/g);
  const speaksTls = loaded.some(({ need }) => /SSL|LWP::|HTTP::Tiny/.test(need)) && code.includes('https');
  return [
    ...loaded,
    ...sighted('perl', parents, 'certain'),
    ...unlessMany([...startedIn(code), ...quoted.flatMap((word) => commandSighted(word, 'possible'))]),
    ...sighted('data', speaksTls ? ['certificates'] : [], 'certain'),
  ];
}

/** Also for a file of GLib's resources, which holds such code as it is. */
export function seenInGjs(text: string): Sighting[] {
  const versioned = (pattern: RegExp, code = text): string[] =>
    [...code.matchAll(pattern)].map(([, name, version]) => (version ? `${name}-${version}` : name!));
  const names = [
    ...versioned(/\b(?:from|import) ["']gi:\/\/(\w+)(?:\?version=([\d.]+))?/g),
    ...versioned(/\bimports\.gi\.versions\.(\w+) ?= ?["']([\d.]+)/g),
    ...versioned(/\bimports\.gi\.([A-Z]\w*)/g),
    ...captures(text, /\{([\w\s,]{1,500})\} ?= ?imports\.gi\b(?!\.)/g).flatMap((list) => list.match(/\w+/g) ?? []),
    ...captures(text, /\bpkg\.require\(\{([^{}]{1,1000})\}/g).flatMap((list) =>
      versioned(/(\w+)["']?: ?["']([\d.]+)/g, list),
    ),
  ];
  const schemas = captures(text, /\bSettings(?:\.new\(|\(\{\s*schema(?:_id|Id)?: ?)["']([\w-]+\.[\w.-]+)["']/g);
  return [
    ...sighted('typelib', names, 'certain'),
    ...sighted('typelib', versioned(/\bimport\(["']gi:\/\/(\w+)(?:\?version=([\d.]+))?/g), 'guarded'),
    ...sighted('schema', schemas, 'certain', true),
  ];
}

/** The C library's own, a debugger's, and the drivers that come with some hardware. */
const NOT_FOR_ALL =
  /^lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+|nss_\w+|thread_db|[atl]san|(cu|nv|amd|hip|roc|ze_|mfx|vpl|igd)[\w-]*)\.so/;

/** What shows that a program checks a server's certificate against the system's: Go's and Rust's paths, and the libraries' calls. */
const VERIFIES = [
  '/etc/ssl/certs',
  'SSL_CERT_FILE',
  'SSL_CTX_set_default_verify_paths',
  'gnutls_certificate_set_x509_system_trust',
  'curl_easy_init',
];

const OPENS = ['\0dlopen\0', '\0g_module_open', '\0SDL_LoadObject\0', '\0lt_dlopen'];

/** A program that names several versions of a library takes whichever there is. */
function latestOf(sonames: string[]): Sighting[] {
  const sorted = [...new Set(sonames)].sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  return sorted.flatMap((name) => {
    const [latest, ...older] = sorted.filter((one) => one.split('.so.')[0] === name.split('.so.')[0]);
    const instead = needsOf('soname', older);
    return name === latest ? sighted('soname', [name], 'usual', true).map((one) => ({ ...one, instead })) : [];
  });
}

export function seenInProgram({ content }: File): Sighting[] {
  const bytes = content.read(MAX_SEARCHED);
  /** The text around each place that has a mark. */
  function around(mark: string, before: number, after: number): string[] {
    const found: string[] = [];
    for (let at = bytes.indexOf(mark); at >= 0 && found.length < 500; at = bytes.indexOf(mark, at + 1))
      found.push(
        bytes.toString('latin1', Math.max(0, at - before), at) + '\n' + bytes.toString('latin1', at, at + after),
      );
    return found;
  }
  const { needed = [], soname } = content.elf ?? {};
  const linked = [soname, ...needed.map(({ text }) => text)];
  // Rust's and Go's strings follow each other without a mark between.
  const named = (OPENS.some((mark) => bytes.includes(mark)) ? around('.so.', 40, 8) : []).flatMap(
    (text) => /lib(?![\w+.-]*(?<!g|z)lib)[\w+-]+(?:\.\d+)?\n\.so\.\d+/.exec(text)?.[0].replace('\n', '') ?? [],
  );
  const schemas = (bytes.includes('\0g_settings_new') ? around('\0org.gnome.', 0, 80) : []).flatMap(
    (text) => /\0(org\.gnome\.(?:desktop|system)\.[a-z.-]+)\0/.exec(text)?.[1] ?? [],
  );
  const opened = named.filter((name) => !NOT_FOR_ALL.test(name) && !linked.some((one) => one?.startsWith(name)));
  return [
    ...latestOf(opened),
    ...sighted('schema', schemas, 'usual', true),
    ...sighted('data', bytes.includes('\0gst_init') ? ['gstreamer-plugins'] : [], 'certain'),
    ...sighted('data', VERIFIES.some((mark) => bytes.includes(mark)) ? ['certificates'] : [], 'certain'),
  ];
}

/** systemd goes on after a command that has a dash. */
export function seenInUnit(text: string): Sighting[] {
  const commands = captures(
    text,
    /^Exec(?:Start|StartPre|StartPost) ?= ?[@+!:]{0,3}(?:\/usr\/bin\/env )?([\w/][\w/.+-]*)/gm,
  );
  return commands.flatMap((word) => commandSighted(word, 'usual'));
}
