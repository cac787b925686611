/** Finds the variables in which a Go program expects the linker to put its version, its commit and its date. */
import type { Tree } from '../../contracts/language.ts';
import { dateOf, type Release } from '../../contracts/release.ts';
import { reachedFrom, type Package } from './packages.ts';
import { programName } from './programs.ts';

/** By `PACKAGE.NAME`, as -X has them. */
export type Stamps = Record<string, string>;

const PLACEHOLDER =
  /^[(<[]?(|v?0\.0\.0\S*|v?0(\.0)?|dev(el(op(ment)?)?)?([- ](build|version))?|unknown\b.*|unset|undefined|unspecified|unreleased|unversioned|not[- ]\w+|none|n\/?a|head|master|main|tip|trunk|edge|nightly|snapshot|latest|local|git|source|dirty|custom|[-?x.]+|0{7,}|1970-.*|(built )?from source)[)>\]]?$/i;

const USUAL =
  /^(g|app|build|built|cli|program|binary|release|current|git|vcs)?_?(version(_?(string|number))?|(commit|revision)_?(hash|sha|id)?|(?<=git|build)(hash|sha|rev)|(commit)?_?date|(?<=build|built|commit)_?time)$/i;

/** Such a value tells, whatever the name begins with. */
const isForDevelopment = (name: string, value: string): boolean =>
  /version$/i.test(name) && /^\(?(dev(el(opment)?)?|unversioned|v?0\.0\.0-dev)\)?$/i.test(value);

/** Where such a name is about the program itself, and not about a protocol or a file. */
const OWN_PLACE =
  /(^|\/)(\w*version|build\w*|\w*info|meta|about|release|cmd|cli|app|root|const\w*|globals?)(\.go|\/[^/]+)$/;

/** The files in which makers link their releases. */
const SCRIPTS =
  /^((GNUm|[Mm])akefile(\.\w+)?|[^/]+\.mk|[Jj]ustfile|Taskfile\.ya?ml|\.promu\.ya?ml|magefile\.go|([^/]+\/)?[^/]+\.sh|scripts?\/(build|release)[\w-]*|\.github\/workflows\/[^/]+|Dockerfile)$/;
const [MOST_SCRIPTS, MOST_FLAGS, MAX_LINE] = [50, 100, 500];

/** What a variable of this name is to hold. `how` is the text by which its makers fill it. */
export function valueFor(name: string, how: string, { version, tag, commit, time }: Release): string | undefined {
  if (/go_?version|user|branch|dirty|state|by$|host|^(go)?(os|arch)/i.test(name)) return undefined;
  const kind = [name, how]
    .map((text) => /date|time|built|commit|rev|sha|hash|version|tag|release|describe/i.exec(text))
    .find(Boolean);
  if (!kind) return undefined;
  if (/date|time|built/i.test(kind.input === name ? name : kind[0]))
    return /%s\b|%ct/.test(how) ? String(time) : dateOf(time);
  if (/commit|rev|sha|hash/i.test(kind[0])) return /short|%h/i.test(how) ? commit?.slice(0, 7) : commit;
  const isTag = /^v(?![a-z])|describe|\btag\b|ref_name/i.test(how) && !/sed|cut|#v|patsubst|subst|tr -d/.test(how);
  return isTag || /tag/i.test(name) ? tag : version;
}

interface Variable {
  /** As -X has it. */
  symbol: string;
  name: string;
  value: string;
  isUsual: boolean;
}

const STRING = String.raw`"(?:\\.|[^"\\\n])*"|` + '`[^`]*`';

/** What one keyword declares at the top level of some code, with each value as it is written. A string without one has `""`. */
function declared(code: string, keyword: string): [name: string, value: string][] {
  const declarations = new RegExp(String.raw`^${keyword}(?:[ \t]*\(([^]*?)(?:^\)|(?![^]))|[ \t]+(.*))`, 'gm');
  const lines = [...code.matchAll(declarations)].flatMap(([, block, line]) => block?.split(/\n\t?/) ?? [line!]);
  return lines.flatMap((line) => {
    const [left, right] = line.slice(0, MAX_LINE).split(/=(.*)/);
    const [, list, type] = /^ {0,4}(\w+(?:, *\w+)*)(\s+string)?$/.exec(left!.trimEnd()) ?? [];
    const names = list?.split(/, */) ?? [];
    const values =
      right?.match(new RegExp(String.raw`${STRING}|[a-z][\w.]*|[^\s,]`, 'gi')) ?? (type ? names.map(() => '""') : []);
    return values.length === names.length ? names.map((name, place): [string, string] => [name, values[place]!]) : [];
  });
}

/** A file's variables that the linker can set: strings with a plain value, or with a constant's. One of another file stays a name. */
export function stringsIn(text: string): [name: string, value: string][] {
  const code = text.replace(new RegExp(String.raw`${STRING}|//.*|/\*[^]*?(\*/|$)`, 'g'), (part) =>
    part.startsWith('/') ? '' : part.replaceAll('\n', ' '),
  );
  const constants = new Map(declared(code, 'const'));
  return declared(code, 'var').flatMap(([name, written]): [string, string][] => {
    const value = constants.get(written) ?? written;
    if (/^["`]/.test(value)) return [[name, value.slice(1, -1)]];
    return /^(?!true$|false$|nil$)[a-z]/i.test(value) ? [[name, `= ${value}`]] : [];
  });
}

/** Knows the variables of some programs, and of the project's packages that they import. */
export class Stamper {
  private readonly variables: Variable[] = [];

  /** `required` are the paths of the modules that the project depends on. */
  constructor(
    private readonly tree: Tree,
    private readonly packages: Map<string, Package>,
    programs: string[],
    private readonly required: string[],
    private readonly release: Release,
  ) {
    const own = programs.map((path) => programName(path).replace(/\W/g, '').toLowerCase());
    // A name may begin with the program's.
    const bare = (name: string): string =>
      name.slice(own.find((one) => name.toLowerCase().startsWith(one + 'version'))?.length);
    for (const path of reachedFrom(packages, programs)) {
      const { isMain, files = [] } = packages.get(path) ?? {};
      // The linker spells a dot in the last name so.
      const prefix = isMain ? 'main' : path.replace(/[^/]+$/, (last) => last.replaceAll('.', '%2e'));
      for (const file of files) {
        const text = tree.head(file);
        const isOwn = isMain || OWN_PLACE.test(file) || /ldflags|(build|link|compile)[- ]time|linker/i.test(text);
        for (const [name, value] of stringsIn(text)) {
          // One whose address is taken holds an option.
          const isUsual =
            ((isOwn && USUAL.test(bare(name))) || isForDevelopment(name, value)) &&
            !new RegExp(`&${name}\\b`).test(text);
          this.variables.push({ symbol: `${prefix}.${name}`, name, value, isUsual });
        }
      }
    }
  }

  private isForeign(symbol: string): boolean {
    const path = symbol.replace(/\.\w+$/, '');
    return !this.packages.has(path) && this.required.some((module) => `${path}/`.startsWith(`${module}/`));
  }

  private usual(): Stamps {
    const usual = this.variables.filter(({ isUsual, value }) => isUsual && PLACEHOLDER.test(value));
    const packageOf = ({ symbol, name }: Variable): string => symbol.slice(0, -name.length);
    const versioned = this.variables.filter(({ name }) => /version/i.test(name)).map(packageOf);
    // A date or a commit alone may be any other.
    const meant = usual.filter((one) => /^(build|git)/i.test(one.name) || versioned.includes(packageOf(one)));
    return this.filled(meant.map(({ symbol, value }) => [symbol, /^v\d/.test(value) ? 'v' : '']));
  }

  private filled(symbols: [symbol: string, how: string][]): Stamps {
    const pairs = symbols.map(([symbol, how]) => [symbol, valueFor(symbol.replace(/.*\./, ''), how, this.release)]);
    return Object.fromEntries(pairs.filter(([, value]) => value).reverse()) as Stamps;
  }

  /** The -X flags of a makefile or a script. Its variables' values cannot be told, so their names and commands decide. */
  private inScript(text: string): [symbol: string, how: string][] {
    const definitionOf = (name: string): string =>
      new RegExp(`^\\s*(?:export |ARG )?${name}\\s*[:?]*[=:](.*(\\n\\s*sh:.*)?)`, 'm').exec(text)?.[1] ?? '';
    const flags = text.matchAll(
      /-X[ =]+\\?["']?((?:\{\{[^}]{0,80}\}\}|[^\s=]){1,200})\.(\w+)=\\?["']?((?:(?! -X).){0,200})/g,
    );
    return [...flags].slice(0, MOST_FLAGS).flatMap(([, path, name, value]) => {
      if (!/^v?[$`{%+]/.test(value!.trim())) return [];
      const used = /\w+/.exec(value!.replace(/^v/, ''))?.[0] ?? '';
      const how = `${value!} ${definitionOf(used)}`;
      const ending = `${path!.replace(/.*([)}]|\$\w+|%s)/, '')}.${name!}`;
      const own = this.variables.filter(({ symbol }) => symbol.endsWith(ending)).map(({ symbol }) => symbol);
      return (this.isForeign(ending) ? [ending] : own).map((symbol): [string, string] => [symbol, how]);
    });
  }

  /** `given` are those of a release file. A variable that the programs lack would only keep the build from its cache. */
  stamps(given: Stamps = {}): Stamps {
    const scripts = this.tree.paths.filter((path) => SCRIPTS.test(path)).slice(0, MOST_SCRIPTS);
    const byDepth = scripts.sort((a, b) => a.split('/').length - b.split('/').length);
    const scripted = this.filled(byDepth.flatMap((path) => this.inScript(this.tree.head(path))));
    const { isGuess, version, tag } = this.release;
    const fits = ([symbol, value]: [string, string]): boolean => {
      const own = this.variables.find((one) => one.symbol === symbol);
      // A program that states its version knows better than a default.
      if (own && isGuess && [version, tag].includes(value)) return PLACEHOLDER.test(own.value);
      return !!own || this.isForeign(symbol);
    };
    return Object.fromEntries(Object.entries({ ...this.usual(), ...scripted, ...given }).filter(fits));
  }
}
