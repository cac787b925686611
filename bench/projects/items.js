// What is compared with Debian's packages. An item is a kind and a name, such as "manual tree.1".
import { basename, extname, join } from 'node:path';

const KINDS = [
  ['program', /^\/(?:usr\/)?(?:s?bin|games)\/([^/]+)$/],
  ['manual', /^\/usr\/share\/man\/([^/]+\/)?man\w+\/(.+\.\d)[a-z]*(?:\.gz)?$/],
  ['unit', /^\/(?:usr\/)?lib\/systemd\/(?:system|user)\/([^/]+)$/],
  ['bash', /^\/(?:usr\/share\/bash-completion\/completions|etc\/bash_completion\.d)\/_?(.+?)(?:\.bash)?$/],
  ['zsh', /^\/usr\/share\/zsh\/vendor-completions\/_(.+)$/],
  ['fish', /^\/usr\/share\/fish\/(?:vendor_completions\.d|completions)\/(.+)\.fish$/],
];

/** The item that an installed file is, if any. */
export function itemOf(path) {
  for (const [kind, pattern] of KINDS) {
    const match = pattern.exec(path);
    if (match) return `${kind} ${match.slice(1).join('')}`;
  }
  return undefined;
}

/** Every program may link the compiler's and the C library's own, so they tell nothing of its features. */
const RUNTIME = /^(lib(c|m|dl|rt|pthread|resolv|util|gcc_s|stdc\+\+)|ld-linux.*)$/;

/** Without its version, which Debian may have chosen otherwise. */
export function libraryItem(soname) {
  const name = soname.replace(/\.so(\.[\d.]+)?$/, '');
  return RUNTIME.test(name) ? undefined : `library ${name.replace(/(-\d+|-?\d+\.\d+)$/, '')}`;
}

const PAGE_ENDINGS = /^(\.(\d|md|xml|sgml|pod|rst|txt|adoc|scd|ronn|in))+$/;

/** Takes the files of a debian/ folder with their texts. Returns a test of an item, with its text, for being theirs. */
export function addedByDebian(files) {
  const isPatch = (path) => path.startsWith('debian/patches/');
  const textOf = (test) => [...files].flatMap(([path, text]) => (test(path) ? [text] : [])).join('\n');
  const patchedIn = [...textOf(isPatch).matchAll(/^--- \/dev\/null.*\n\+\+\+ (\S+)/gm)].map(([, path]) => path);
  const links = [...textOf((path) => /[./]links$/.test(path)).matchAll(/^\S+[ \t]+(\S+?)(?:\.gz)?$/gm)].map(
    ([, to]) => to,
  );
  const own = [...files.keys()].filter((path) => !isPatch(path) && !path.startsWith('debian/tests/'));
  const names = [...own, ...patchedIn].map((path) => basename(path));
  const isLink = (name) => links.some((path) => basename(path) === name);
  const tests = {
    program: (name) => names.includes(name) || links.some((path) => itemOf(join('/', path)) === `program ${name}`),
    manual(name, text) {
      const stem = basename(name).replace(/\.\d$/, '');
      const hasSource = names.some((file) => file.startsWith(stem) && PAGE_ENDINGS.test(file.slice(stem.length)));
      return hasSource || isLink(name) || (/help2man/.test(text) && /help2man/.test(files.get('debian/rules')));
    },
    unit: (name) =>
      isLink(name) || names.some((file) => `.${file}`.endsWith(`.${name}`) || `.${file}` === extname(name)),
    // dh_bash-completion's file is the completion itself, or else a list of upstream's files.
    bash: () => /^\s*complete /m.test(textOf((path) => /bash.completion/.test(path) && !isPatch(path))),
    zsh: (name) => names.includes(`_${name}`),
    fish: (name) => names.includes(`${name}.fish`),
    library: () => false,
  };
  return (item, text) => {
    const [kind, name] = item.split(' ');
    return tests[kind](name, text);
  };
}
