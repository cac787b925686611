/** Makes the control archive's files, from the project's own and from what the installed files need. */
import fs from 'node:fs';
import type { FileContent } from '../../../../layers/sandbox/job.ts';
import { toBytes, type Bytes, type Entry } from '../../../../layers/tree/entry.ts';
import type { Stack } from '../../../../layers/tree/stack.ts';
import type { Completed } from '../../../contracts/format.ts';
import { capabilitiesOf } from '../../../package/capabilities.ts';
import { command, somePaths } from '../../../package/commands.ts';
import { linkageOf } from '../../../package/linkage.ts';
import { PIECES } from '../../../package/pieces.ts';
import {
  alsoCreatedBy,
  asFile,
  createdEarlier,
  stripping,
  survey,
  unusedControlFiles,
  type Abilities,
  type Survey,
} from '../../../package/survey.ts';
import type { InstalledTree } from '../../../package/tree.ts';
import { managesServices } from '../../../package/units.ts';
import { CONTROL_FILES, SCRIPTS, controlContent } from './control-content.ts';
import { hasToken, joinScript } from './maintainer-script.ts';
import { CONFIGURING, on, serviceScripts } from './service-scripts.ts';

export interface Given {
  name: string;
  version: string;
  /** The paths of the debian folder's files in the package. */
  placed: string[];
  moreConffiles: boolean;
  miscDepends: boolean;
  /** The text of services.sh. */
  services: string;
  strip: boolean;
  /** Init scripts are set up too, wherever they come from. */
  managesAll?: boolean;
}

type Texts = Record<string, Bytes | undefined>;

/** dpkg looks an owner's name up as it unpacks, after preinst. It leaves a folder or a conffile that is there already. */
const ABILITIES: Abilities = {
  owners: ['fixed', 'named', 'bare'],
  capabilities: false,
  keepsOld: ({ type, path }) => path.startsWith('etc/') || (type === 'directory' && /^(var|srv|opt|home)\//.test(path)),
  libraryFolders: { 32: 'usr/lib', 64: 'usr/lib' },
};

const bytesOf = (content: FileContent): Bytes =>
  typeof content === 'string' ? toBytes(content) : Buffer.from(content.base64, 'base64').toString('latin1');

const linesOf = (text: Bytes = ''): Bytes[] =>
  text
    .split('\n')
    .map((line) => line.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, ''))
    .filter((line) => /^[^#]/.test(line));

const isPlaced = ({ placed }: Given, { path }: Entry): boolean =>
  placed.some((one) => [one, `usr/${one}`, one.replace(/^usr\//, '')].includes(path));

/** The project's files, and those in DEBIAN of the install root that it has none for. */
function ownTexts(tree: InstalledTree, files: Record<string, FileContent>): { own: Texts; unused: Entry[] } {
  const own: Texts = Object.fromEntries(Object.entries(files).map(([name, content]) => [name, bytesOf(content)]));
  const unused = tree.aside.filter((entry) => {
    const name = entry.path.replace(/^DEBIAN\//, '');
    if (!CONTROL_FILES.includes(name) || entry.type !== 'file' || entry.size > 8 << 20) return true;
    const text = bytesOf(controlContent(fs.readFileSync(tree.fileOf(entry)), `/install_root/${entry.path}`));
    return (own[name] ??= text) !== text;
  });
  return { own, unused };
}

function conffiles({ entries }: InstalledTree, own: Bytes | undefined, given: Given, warnings: string[]): Bytes {
  const paths = new Set(entries.filter(({ type }) => type !== 'directory').map(({ path }) => `/${path}`));
  const listed = linesOf(own).map((line) => line.replace(/^(?!\/|remove-on-upgrade )/, '/'));
  const absent = listed.filter((line) => line.startsWith('/') && !paths.has(line));
  if (absent.length > 0)
    warnings.push(`conffiles lists what is no file of the package: ${somePaths(absent.map((path) => path.slice(1)))}`);
  const implied = entries
    .filter((entry) => entry.type === 'file' && entry.path.startsWith('etc/'))
    .filter((entry) => own === undefined || given.moreConffiles || isPlaced(given, entry))
    .map(({ path }) => `/${path}`);
  return [...new Set([...listed.filter((line) => !absent.includes(line)), ...implied.sort()])]
    .map((line) => `${line}\n`)
    .join('');
}

/** Lets dpkg-shlibdeps name a package when a program links to its library. */
export function shlibsLine(soname: Bytes, dependency: string): Bytes {
  const match = /^([\w+.-]+)\.so\.([\w.+-]+)$/.exec(soname) ?? /^([\w+.-]+)-(\d[\w.]*)\.so$/.exec(soname);
  return match ? `${match[1]} ${match[2]} ${dependency}\n` : '';
}

function shlibs({ libraries }: Survey, { name, version }: Given): Bytes {
  return libraries.exported
    .map((soname) => shlibsLine(soname, `${name} (>= ${version.replace(/-[^-]*$/, '')})`))
    .join('');
}

function scripts(found: Survey, own: Texts, given: Given, depends: string[], warnings: string[]): Texts {
  // With #DEBHELPER#, a project counts on debhelper for what the build installed too.
  const counts = given.managesAll || SCRIPTS.some((name) => hasToken(own[name] ?? ''));
  const byItself = managesServices(SCRIPTS.map((name) => own[name]).join());
  const managed = found.tree.entries.filter(
    (entry) => counts || isPlaced(given, entry) || (!byItself && !entry.path.startsWith('etc/')),
  );
  const services = serviceScripts(found.tree, managed, given.services);
  depends.push(...services.depends);
  const moves = linesOf(own.maintscript)
    .map((line) => `${command('dpkg-maintscript-helper', ...line.split(/[ \t]+/)).trimEnd()} -- "$@" || exit\n`)
    .join('');
  const debconf =
    '[ ! -e /usr/share/debconf/confmodule ] || echo PURGE | debconf-communicate "$DPKG_MAINTSCRIPT_PACKAGE" > /dev/null || :\n';
  const twice = alsoCreatedBy(own.postinst ?? '', found.owners);
  warnings.push(...createdEarlier('postinst', twice));
  const text = (name: string): Bytes | undefined =>
    own[name]?.includes('\0') ? own[name] : own[name]?.replaceAll('#PACKAGE#', given.name);
  return {
    ...joinScript('preinst', text('preinst'), { marked: moves, last: on('install|upgrade', found.accounts) }),
    ...joinScript('postinst', text('postinst'), {
      first: on(CONFIGURING, found.restore),
      marked: moves + services.postinst,
      definitions: twice.length > 0 ? PIECES.existingAccounts : '',
    }),
    ...joinScript('prerm', text('prerm'), { [hasToken(own.prerm ?? '') ? 'marked' : 'first']: moves + services.prerm }),
    ...joinScript('postrm', text('postrm'), {
      marked: moves + services.postrm + on('purge', own.templates ? debconf : ''),
    }),
    ...joinScript('config', text('config'), {}),
  };
}

export const surveyOf = (root: Stack, built: string, target?: string): Survey => survey(root, built, ABILITIES, target);

export function complete(found: Survey, files: Record<string, FileContent>, given: Given): Completed {
  const { tree, libraries, warnings } = found;
  const { own, unused } = ownTexts(tree, files);
  warnings.push(...unusedControlFiles(unused));
  const depends = [
    ...(tree.entries.some(capabilitiesOf) ? ['libcap2-bin'] : []),
    ...(own.templates && given.miscDepends ? ['debconf (>= 0.5) | debconf-2.0'] : []),
  ];
  const programs = scripts(found, own, given, depends, warnings);
  const ldconfig = libraries.ldconfig && !/\sldconfig\b/.test(own.triggers ?? '') ? 'activate-noawait ldconfig\n' : '';
  const data: Texts = {
    conffiles: conffiles(tree, own.conffiles, given, warnings),
    triggers: (own.triggers ?? '') + ldconfig,
    // An underscore marks a field for translation, and debconf does not know it.
    templates: own.templates?.replace(/^__?(?=[A-Z]\w*:)/gm, ''),
    shlibs: own.shlibs ?? shlibs(found, given),
    symbols: own.symbols?.replaceAll('#PACKAGE#', given.name),
    clilibs: own.clilibs,
  };
  const members = Object.entries({ ...programs, ...data }).filter((member): member is [string, Bytes] => !!member[1]);
  return {
    files: {
      ...Object.fromEntries(members.map(([name, text]) => [name, asFile(text)])),
      members: members.map(([name]) => `${name in programs ? 755 : 644} ${name}\n`).join(''),
      strip: stripping(found, given.strip),
      adjustments: found.adjustments,
      depends: depends.join(', '),
      'library-folders': asFile([...new Set(libraries.supplied.values())].map((folder) => `${folder}\0`).join('')),
    },
    warnings,
    recurring: linkageOf(tree),
  };
}
