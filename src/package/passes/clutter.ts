/** Removes what no package should hold. Each thing is known by its place too, since a template may have any name. */
import { splitPath, type Bytes } from '../../../layers/tree/entry.ts';
import {
  BUNDLED,
  Content,
  IN_LIBRARY_FOLDER,
  MODULES,
  foldersTo,
  somePaths,
  textAt,
  type Node,
  type Tree,
} from '../tree.ts';
import { appending, removals, warning, type Finding, type Pass } from './pass.ts';
import { byteCodeIn } from './python.ts';

const among = (tree: Tree, pattern: RegExp): Node[] => tree.nodes.filter(({ path }) => pattern.test(path));

/** With the folders that lead to them. Of those, the applier removes only the ones that are then empty. */
function withFolders(tree: Tree, nodes: Node[]): Node[] {
  return [...new Set(nodes.flatMap(({ path }) => [...foldersTo(path), path]))].map((path) => tree.at(path)!);
}

const AT_BOOT = /^(var\/)?run\/(?!lock$)|^var\/lock\//;

/** The lines of a tmpfiles file for the folders that nothing else creates. */
function tmpfilesFor(tree: Tree): Bytes {
  const { after } = tree.system.accounts;
  const texts = tree.matching(/\/(tmpfiles\.d|systemd\/system)\//).map(({ content }) => content.text ?? '');
  const words = new Set(
    texts
      .join('\n')
      .replace(/^RuntimeDirectory=(.*)/gm, (_, names: string) => names.replace(/\S+/g, '/run/$&'))
      .split(/\s+/),
  );
  const lines = among(tree, AT_BOOT).flatMap(({ path, type, mode, uid, gid }) => {
    const place = `/${path.replace(/^var\/run/, 'run').replace(/^var\/lock/, 'run/lock')}`;
    const user = after.users.find(({ id }) => id === uid)?.name ?? 'root';
    const group = after.groups.find(({ id }) => id === gid)?.name ?? 'root';
    const spelled = place.replace(/[^\w./+@-]/g, (char) =>
      char === '%' ? '%%' : `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`,
    );
    return type === 'directory' && !words.has(spelled)
      ? `d ${spelled} ${mode.toString(8).padStart(4, '0')} ${user} ${group}\n`
      : [];
  });
  return lines.join('');
}

export const volatile: Pass = {
  name: 'volatile',
  does: 'Removes what is in `/run`, `/tmp` and `/root`. A tmpfiles entry creates each folder of `/run` at boot.',
  scope: 'inferred',
  *run(tree, context) {
    const nodes = among(tree, /^(run|var\/run|var\/lock|tmp|root)(\/|$)/);
    const lost = nodes.filter(({ type }) => type !== 'directory').map(({ path }) => path);
    yield* removals(withFolders(tree, nodes), 'no package has files there');
    if (lost.length > 0) yield warning(`the build installed files in a folder that no package has: ${somePaths(lost)}`);
    const path = `usr/lib/tmpfiles.d/${context.name}.conf`;
    yield* appending(tree, path, tmpfilesFor(tree), 'it creates the folders of /run at each boot');
  },
};

/** Each machine's install-info writes this index for itself. */
const INFO_INDEX = /^usr\/share\/info\/dir$/;

const CACHE =
  /^usr\/share\/(icons\/[^/]+\/icon-theme\.cache|applications\/mimeinfo\.cache|glib-2\.0\/schemas\/gschemas\.compiled|fonts\/X11\/[^/]+\/fonts\.dir|mime\/(?!packages(\/|$)).*)$|^usr\/lib[^/]*\/([^/]+-linux-[^/]+\/)?charset\.alias$|^usr\/(lib[^/]*|share)\/([^/]+\/)?perl5?\/.*\/(\.packlist|perllocal\.pod)$/;

export const caches: Pass = {
  name: 'caches',
  does: "Removes the index of Info pages. Without a packaging file, also the system's caches of icons, MIME types, schemas and Perl's modules, and private byte code.",
  scope: 'all',
  *run(tree, { project }) {
    const isThorough = project.origin !== 'file' || project.asked.includes('caches');
    const shared = [...among(tree, INFO_INDEX), ...(isThorough ? among(tree, CACHE) : [])];
    yield* removals(withFolders(tree, shared), 'each system makes its own');
    if (!isThorough) return;
    const loose = byteCodeIn(tree, (path) => !MODULES.test(path) && !BUNDLED.test(path));
    yield* removals(loose, 'Python compiles it again from the source');
  },
};

export const libtool: Pass = {
  name: 'libtool',
  does: "Removes the `.la` files of public libraries and of Python's modules. Those of plugins, which libltdl reads, only lose their list of libraries. On Arch it always runs.",
  scope: 'inferred',
  *run(tree) {
    const isLoaded = (): boolean =>
      tree.files.some(({ content }) => content.elf?.needed.some(({ text }) => text.startsWith('libltdl')));
    for (const { path, content } of tree.matching(/^usr\/lib.*\.la$/)) {
      const text = content.text ?? '';
      if (!/^dlname=/m.test(text)) continue;
      const cleared = text.replace(/^dependency_libs='[^']+'/m, "dependency_libs=''");
      const isPlugin = !IN_LIBRARY_FOLDER.test(path) || (/^shouldnotlink=yes/m.test(text) && isLoaded());
      if (!isPlugin || MODULES.test(path)) yield { action: 'remove', path, reason: 'it only misleads the linker' };
      else if (cleared !== text)
        yield {
          action: 'rewrite',
          path,
          content: Content.of(cleared),
          reason: 'its list of libraries misleads the linker',
        };
    }
  },
};

export const staticLibraries: Pass = {
  name: 'static-libraries',
  does: 'On Arch, removes a static library that has a shared one beside it, unless the PKGBUILD has `staticlibs`',
  scope: 'asked',
  run(tree) {
    const doubled = tree
      .matching(/\.a$/)
      .filter(({ path, content }) => content.start.startsWith('!<arch>') && tree.at(path.replace(/a$/, 'so')));
    return removals(doubled, 'Arch ships only the shared library');
  },
};

/** Node's names for them, where they are not Debian's. */
const PROCESSORS: Record<string, string> = { amd64: 'x64', i386: 'ia32', armhf: 'arm', armel: 'arm', ppc64el: 'ppc64' };

/** lintian's rules for a distribution's own modules cannot hold for those that an application brings as they were published. */
const EXCUSED = `embedded-library statically-linked-binary custom-library-search-path wrong-path-for-interpreter
  unusual-interpreter script-not-executable missing-dep-for-interpreter python3-script-but-no-python3-dep
  privacy-breach-donation privacy-breach-facebook privacy-breach-google-adsense privacy-breach-logo
  privacy-breach-statistics-website privacy-breach-twitter privacy-breach-uses-embedded-file privacy-breach-w3c-valid-html
  binary-from-other-architecture ruby-script-but-no-ruby-dep shared-library-lacks-prerequisites
  library-not-linked-against-libc package-contains-npm-ignore-file package-installs-python-pycache-dir
  unstripped-binary-or-object`.split(/\s+/);

function* excuses(tree: Tree, name: Bytes): Generator<Finding> {
  const [path, folders] = [
    `usr/share/lintian/overrides/${name}`,
    among(tree, /^usr\/lib\/[^/]+\/(node_modules|environment)$/),
  ];
  const lines = folders.flatMap((folder) =>
    EXCUSED.map(
      (tag) => `# The application's private dependencies, as they were published.\n${tag} *${folder.path}/*\n`,
    ),
  );
  if (lines.length > 0 && !tree.at(path))
    yield {
      action: 'add',
      node: textAt(path, lines.join('')),
      reason: "lintian's rules are not for published dependencies",
    };
}

export const bundled: Pass = {
  name: 'bundled',
  does: "Removes from a Node application the add-ons for other systems, and the `.npmignore` and `.eslintrc` beside a `package.json`. On Debian, adds lintian's overrides for bundled dependencies.",
  scope: 'all',
  *run(tree, { project: { triplet }, renderer, name }) {
    const own = `linux-${PROCESSORS[triplet.architecture] ?? triplet.architecture}`;
    const foreign = new RegExp(
      String.raw`/prebuilds/(?!${own}(/|$))[a-z\d]+-[a-z\d+]+(/|$)|/prebuilds/.*\.musl\.node$|/node_modules/(@[^/]+/)?[^/]+-linux(-[^/]+-)?musl`,
    );
    const isForTools = ({ path }: Node): boolean =>
      /^usr\/lib\/[^/]+\/((.*\/)?node_modules\/(@[^/]+\/)?[^/]+\/)?\.(npmignore|eslintrc[\w.]*)$/.test(path) &&
      !!tree.at(`${splitPath(path)[0]}/package.json`);
    yield* removals(
      among(tree, foreign).filter(({ path }) => BUNDLED.test(path)),
      'it is for another system',
    );
    yield* removals(tree.files.filter(isForTools), "it is for the module's developers");
    const dangling = tree.nodes.filter(({ path, target }) => target && BUNDLED.test(path) && !tree.resolve(path));
    yield* removals(
      dangling.filter(({ path }) => path.includes('/node_modules/')),
      'it leads to what only the build had',
    );
    if (renderer.habits.lintian) yield* excuses(tree, name);
  },
};

const USUAL_FOLDER =
  /^usr\/(local|games|libexec|lib64|share\/(doc|info|locale(\/[^/]+(\/LC_\w+)?)?|man(\/[^/]+){0,2}))$/;

export const emptyFolders: Pass = {
  name: 'empty-folders',
  does: "Removes the empty folders below `/usr` that are the system's own. Any other stays.",
  scope: 'inferred',
  run: (tree) =>
    removals(
      among(tree, /^usr(\/|$)/).filter(
        ({ type, path, pinned }) =>
          type === 'directory' &&
          !pinned &&
          (USUAL_FOLDER.test(path) || (tree.system.at(path) && tree.system.inBase(path))),
      ),
      'it is empty, and every system has it',
    ),
};
