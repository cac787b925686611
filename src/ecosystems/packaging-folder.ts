/** Tells a folder that holds only packaging from a project that carries its own recipe. */
import { basename, extname } from 'node:path';
import type { Inspector } from '../contracts/inspector.ts';
import type { Upstream } from '../contracts/upstream.ts';

/** What packagers keep beside a recipe, whether it names that or not. */
const PACKAGERS_FILES = [
  /(^|\/)\.|^(LICENSES|keys|plans|tests|patches)\/|^mplayer\.|^multipackager\.conf$/,
  /(^|\/)(README|LICEN[CS]E|UNLICENSE|COPYING|CHANGE|NEWS|TODO|NOTES|AUTHORS|CONTRIBUTING|MAINTAIN|REUSE|PKGBUILD)[^/]*$/i,
  /(licen[cs]e|eula)[^/]*\.(txt|html|pdf|rtf)$/i,
  /\.(patch|diff|spec|install|changelog|asc|gpg|pgp|key|sig|md|log|fmf|bak|orig|rpmlintrc)$|~$/,
  /^(sources|rpmlint[\w.]*|(gating|rpminspect|lilac)\.yaml|renovate\.json5?|nvchecker\.\w+|(old|new)_?ver\.json)$/,
  /\.(pkg\.tar(\.\w+)?|rpm|tar\.\w+|tgz|zip)$/,
];

const RECIPE_FILE = /(^|\/)(\.|PKGBUILD$)|\.(patch|diff|specs?)$/;

/** Scripts that keep a recipe up to date. */
const CHORES =
  /^(?:(?:scripts|tools|ci)\/)?[^/]*(update|upgrade|bump|release|publish|check|srcinfo|geninteg|tarball|snapshot|vendor|generate)[^/]*$/i;

/** What build services and their robots read, and patches under other names. */
const SETTINGS = /^([^/]+\.(ya?ml|toml|list)|_[a-z]+|lilac\.py|(Docker|Container)file|([^/]+\.)?(diff|patch)\.[^/]+)$/;

const BUILD_FILE =
  /^([^/]+\/)?((GNU)?[Mm]akefile(\.\w+)?|configure(\.ac)?|CMakeLists\.txt|meson\.build|setup\.py|pyproject\.toml|Cargo\.toml|go\.mod|package\.json|pom\.xml|build\.\w+|SConstruct|[^/]+\.(pro|cabal|gemspec))$/;

export interface RecipeFacts {
  path: string;
  text: string;
  /** Whether a path of the project is one of its sources, or lies in one, or was left by its own tool. */
  accountsFor(path: string): boolean;
  /** Its ecosystem's own mark of a packaging repository lies beside it. */
  marked: boolean;
}

/** A file which shows that the folder is the source. */
export function signOfSource(paths: string[], { text, accountsFor, marked }: RecipeFacts): string | undefined {
  const others = paths.filter((path) => !accountsFor(path) && !PACKAGERS_FILES.some((pattern) => pattern.test(path)));
  const words = new Set(text.replace(/^[ \t]*#.*/gm, '').match(/[\w.+-]+/g));
  const isAside = (path: string): boolean =>
    CHORES.test(path) || (SETTINGS.test(path) && !BUILD_FILE.test(path) && !words.has(extname(path)));
  const code = others.filter((path) => !isAside(path) || words.has(basename(path)));
  const script = code.find((path) => /^multipackager(_\w+)?\.sh$/.test(path));
  const builder = code.find((path) => BUILD_FILE.test(path));
  // A project has no need to patch itself.
  const patches = paths.some((path) => accountsFor(path) && /^[^/]+\.(patch|diff)$/.test(path));
  if (script || !(marked || patches)) return script ?? builder ?? code[0];
  // A Makefile with nothing to build is the packager's.
  if (builder && code.length > 1) return builder;
  const mentions = (path: string): string[] => [
    basename(path),
    path.split('/')[0]!,
    ...(marked ? [] : [extname(path)]),
  ];
  return code.find((path) => path !== builder && mentions(path).some((word) => words.has(word)));
}

/** Decides whether the folder stands for one of the recipe's sources, and says so. `settled` is what --upstream gave. */
export async function chooseUpstream(
  inspector: Inspector,
  recipe: RecipeFacts,
  { name, remote }: { name: string; remote: boolean },
  settled?: { choice: Upstream; why: string },
): Promise<Upstream> {
  const paths = settled ? [] : await inspector.sourceFiles();
  // With no address, the folder is all that the recipe could mean, though it holds only documents.
  const sign =
    signOfSource(paths, recipe) ??
    paths.find((path) => !remote && !recipe.accountsFor(path) && !RECIPE_FILE.test(path));
  const choice = settled?.choice ?? (sign ? 'project' : 'fetch');
  const why = settled?.why ?? (sign ? `it holds ${sign}` : 'the folder holds only packaging');
  const file = basename(recipe.path);
  inspector.notice(
    choice === 'fetch'
      ? `upstream: ${file} builds from the fetched ${name}, because ${why}. --upstream project builds the folder`
      : `upstream: ${file} builds from the project in place of ${name}, because ${why}. --upstream fetch fetches that`,
  );
  return choice;
}

export function byOption(choice?: Upstream): { choice: Upstream; why: string } | undefined {
  return choice && { choice, why: `of --upstream ${choice}` };
}
