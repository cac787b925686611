/** Writes the jobs that make an Arch package, and a source package that makes it again. Arch keeps a library and its headers in one. */
import type { Job } from '../../../../layers/sandbox/job.ts';
import { toBytes, type Bytes } from '../../../../layers/tree/entry.ts';
import { script } from '../../../contracts/script.ts';
import { arrangement, asFile, xzLevel } from '../../../package/arrange.ts';
import type { Arranged, Habits, Renderer } from '../../../package/model.ts';
import { EXISTING_ACCOUNTS, createdTwice, needsOf, unusedControlFiles, type Needs } from '../../../package/needs.ts';
import { hookFor } from '../../../package/hooks.ts';
import { PRESET_FUNCTIONS, callFor, unitsAmong } from '../../../package/services.ts';
import arrange from '../../../package/scripts/arrange.sh';
import { isIndependent } from '../../../package/split.ts';
import warn from '../../../rules/warn.sh';
import tarball from '../../tarball.sh';
import recipe from '../native/recipe.sh';
import { ARCH_ENV, MAKEPKG, PACKAGE_ENDING, carchOf } from '../syntax/makepkg.ts';
import { assignments, pick, type Variables } from '../syntax/srcinfo.ts';
import tasks from './tasks.sh';
import { describedBy, type Own, type Project } from './variables.ts';

/** pacman knows owners only by number. It runs ldconfig by itself. Stripping may lose a file's capabilities. */
const HABITS: Habits = {
  libraryFolders: { 32: 'usr/lib', 64: 'usr/lib' },
  libraryMode: 0o755,
  owners: ['fixed', 'bare'],
  capabilities: false,
};

/** makepkg changes no file: the passes have. */
const OPTIONS = ['!strip', '!debug', '!zipman', '!purge', 'libtool', 'staticlibs', 'emptydirs', 'docs'];

/** Owners and modes reach fakeroot through a tar. The variables were checked when they were read, and makepkg's own checks would take longer than the rest of the step. */
const FUNCTIONS =
  'lint_pkgbuild() { :; }\npackage() {\n  bsdtar -xpf /tmp/files.tar -C "$pkgdir"\n  chmod 755 "$pkgdir"\n}\n';

const SOURCE_FUNCTIONS = `
build() {
  bash steps/build source vendor built
}

package() {
  bash steps/place built placed steps/files
  cp -a placed/install_root/. "$pkgdir"
}
`;

/** What each of pacman's functions runs of mplayer.toml. Nothing is enabled on Arch, unless that file asks. */
function eventsOf(project: Project, needs: Needs): Record<string, Bytes> {
  const { asked } = unitsAmong(needs.nodes);
  const units = (start: string): Bytes => (asked.length > 0 ? PRESET_FUNCTIONS : '') + callFor(start, asked);
  const afterAccounts = (hook: Bytes): Bytes => hook && needs.accounts + hook;
  return {
    pre_install: afterAccounts(hookFor(project, 'before-install')),
    post_install: hookFor(project, 'after-install') + units('preset_units'),
    pre_upgrade: afterAccounts(hookFor(project, 'before-upgrade')),
    post_upgrade: hookFor(project, 'after-upgrade'),
    pre_remove: hookFor(project, 'before-remove') + units('remove_units'),
    post_remove: hookFor(project, 'after-remove'),
  };
}

/** The project's script is read in a subshell, where its functions take the place of these. It does not run if `first` fails. */
function installScript(own: Bytes, first: Bytes, events: Record<string, Bytes>): Bytes {
  const whole = own + Object.values(events).join('');
  const functions = Object.entries(events).map(([name, body]) => {
    const calls = [
      first && /^post_(install|upgrade)/.test(name) ? 'mplayer_first' : '',
      own.includes(name) ? `mplayer_own ${name} "$@"` : '',
      body && `(\n${body})`,
    ].filter(Boolean);
    // pacman looks for a function's name in the text.
    return calls.length > 0 || whole.includes(name) ? `${name}() { ${calls.join(' && ') || ':'}; }\n` : '';
  });
  return [
    first && `mplayer_first() (\n${first})\n`,
    own && `mplayer_own() (\neval "$1() { :; }"\n${own}\n"$@"\n)\n`,
    ...functions,
  ].join('');
}

const nameOf = (project: Project): string => describedBy(project).pkgname![0]!;

/** A job for a function of tasks.sh. Its files are a PKGBUILD's variables and functions, and what those name. */
function jobOf(
  { project, tree, installed }: Arranged<Own>,
  more: Variables,
  functions: string,
): Pick<Job, 'env' | 'files'> & { warnings: string[] } {
  const { origin, own, about, triplet } = project;
  const [needs, carch, described] = [needsOf(tree, HABITS), carchOf(triplet), describedBy(project)];
  const twice = createdTwice(own?.files.install ?? '', 'post_install', needs.owners);
  const [first, given] = [needs.accounts + needs.restore, toBytes(own?.files.install ?? '')];
  const events = eventsOf(project, needs);
  const joined = (): Bytes => installScript((twice.length > 0 ? EXISTING_ACCOUNTS : '') + given, first, events);
  const beside = {
    changelog: toBytes(own?.files.changelog ?? ''),
    install: first || Object.values(events).some(Boolean) ? joined() : given,
  };
  const sides = Object.entries(beside).filter(([, text]) => text);
  const bits = /^(i\d86|arm.*)$/.test(carch) ? 32 : 64;
  const sonames = needs.libraries.exported.filter(
    (soname) => origin !== 'file' && /^[\w+-]+\.so\.[\d.]+$/.test(soname),
  );
  const configuration = tree
    .matching(/^etc\//)
    .filter(({ origin: from }) => origin !== 'file' || !from?.path.startsWith('install_root/'));
  const said = Object.entries({ ...described, ...more }).map(([name, values]) => [name, values.map(toBytes)]);
  const all: Variables = Object.fromEntries(said);
  const variables = {
    ...all,
    arch: [(origin === 'file' ? described.arch?.includes('any') : isIndependent(tree)) ? 'any' : carch],
    provides: [...(all.provides ?? []), ...sonames.map((soname) => `${soname.replace('.so.', '.so=')}-${bits}`)],
    backup: [
      ...new Set([
        ...(all.backup ?? []).map((path) => path.replace(/^\/+/, '')),
        ...configuration.map(({ path }) => path),
      ]),
    ],
    options: [
      ...OPTIONS.filter((option) => !all.options?.includes(`!${option}`) || !/^(emptydirs|docs)$/.test(option)),
      ...(all.options ?? []).filter((option) => /^!(emptydirs|docs)$/.test(option)),
    ],
    ...Object.fromEntries(sides.map(([name]) => [name, [`${all.pkgname![0]}.${name}`]])),
  };
  const packager = own?.packager ?? (origin === 'python' ? '' : about.maintainer);
  return {
    env: { ...ARCH_ENV, CARCH: carch, ...(packager && { PACKAGER: packager }) },
    files: {
      ...arrangement(installed, [needs.nodes], project.debug),
      ...Object.fromEntries(sides.map(([name, text]) => [name, asFile(text)])),
      variables: asFile(assignments(pick(variables, Object.keys(variables)))),
      functions,
      // The root's libraries that it loads. A PKGBUILD names their packages itself.
      libraries: asFile([...(origin === 'file' ? [] : needs.libraries.borrowed)].map((path) => `/${path}\0`).join('')),
    },
    warnings: [...needs.warnings, ...unusedControlFiles(installed), ...twice],
  };
}

export const renderer: Renderer<Own> = {
  habits: HABITS,
  nameOf,
  // pacman matches any release where a relation names none.
  versionOf(project) {
    const { epoch: [epoch] = [], pkgver } = describedBy(project);
    return (epoch ? `${epoch}:` : '') + pkgver![0]!;
  },
  packagesOf: (tree, project) => [{ name: nameOf(project), depends: [], independent: isIndependent(tree), paths: [] }],

  documentsOf([main], { licence: { texts, originals } }) {
    return Object.fromEntries(
      Object.entries({ ...texts, ...originals }).map(([file, text]) => [
        `usr/share/licenses/${main!.name}/${file}`,
        text,
      ]),
    );
  },

  render(arranged) {
    const { project, tree } = arranged;
    const { warnings, ...job } = jobOf(arranged, {}, FUNCTIONS);
    const ending = project.origin === 'inferred' ? '.pkg.tar.zst' : PACKAGE_ENDING;
    const args = [nameOf(project), project.own?.fileName ?? '', String(xzLevel(tree.nodes))];
    return {
      job: { ...job, script: script(MAKEPKG, { PACKAGE_ENDING: ending }, warn, arrange, tasks, 'pack "$@"'), args },
      warnings,
    };
  },

  source(arranged, { depends }) {
    const { env, files } = jobOf(arranged, { makedepends: depends }, SOURCE_FUNCTIONS);
    const { pkgname, pkgver } = describedBy(arranged.project);
    return {
      script: script(MAKEPKG, tarball, recipe, tasks, 'pack_source "$@"'),
      args: [pkgname![0]!, pkgver![0]!],
      env,
      files,
    };
  },

  finished: () => ({ script: script('cp "$NOTES"/finished/* /output') }),
};
