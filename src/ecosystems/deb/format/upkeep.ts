/** What dpkg leaves to a package's scripts in an upgrade. No package knows its predecessor, so each covers its own side. */
import type { Bytes } from '../../../../layers/tree/entry.ts';
import { script } from '../../../contracts/script.ts';
import { command } from '../../../package/arrange.ts';
import { clearingByteCode } from '../../../package/byte-code.ts';
import { BUNDLED, MODULES, type Tree } from '../../../package/tree.ts';
import retire from './retire.sh';

export type Upkeep = Record<'preinst' | 'postinst' | 'prerm' | 'postrm', Bytes>;

/** While postrm runs for an upgrade, dpkg has the new version's control files there, and has just unpacked the rest. */
const NEXT_HAS_NONE = '[ -e "${0%/*}/../tmp.ci/control" ] && [ ! -s "${0%/*}/../tmp.ci/conffiles" ]';

const word = (text: Bytes): Bytes => command(text).trimEnd();

/** dpkg never puts a folder in the place of a link to one, nor such a link in a folder's. */
function kindsOf(tree: Tree): Upkeep {
  const links = tree.nodes.filter(
    ({ path, target }) =>
      target && !BUNDLED.test(path) && !tree.system.at(path) && tree.resolve(path)?.node.type === 'directory',
  );
  const each = (line: (path: Bytes, target: Bytes) => Bytes): Bytes =>
    links.map(({ path, target }) => line(word(`/${path}`), word(target!))).join('');
  const helper = each((path, target) => `dpkg-maintscript-helper dir_to_symlink ${path} ${target} -- "$@" || exit\n`);
  const when = (action: string, lines: Bytes): Bytes => lines && `if [ "$1" = ${action} ]; then\n${lines}fi\n`;
  return {
    preinst: helper,
    postinst:
      helper +
      when(
        'abort-upgrade',
        each((path, target) => `[ -e ${path} ] || ln -sfT -- ${target} ${path}\n`),
      ),
    prerm: when(
      'upgrade',
      each((path) => `[ ! -L ${path} ] || rm ${path}\n`),
    ),
    postrm: helper,
  };
}

/** A project with a control file moves its own paths, by `maintscript`. */
export function upkeepOf(tree: Tree, isInferred: boolean, hasConffiles: boolean): Upkeep {
  const kinds = isInferred ? kindsOf(tree) : { preinst: '', postinst: '', prerm: '', postrm: '' };
  const retiring = (condition: string, ending: string): Bytes =>
    isInferred && hasConffiles ? `${script(retire)}if ${condition}; then retire_conffiles '${ending}'; fi\n` : '';
  // py3clean sees to the public ones.
  const clearing = clearingByteCode(tree.nodes.filter(({ path }) => !MODULES.test(path)));
  return {
    preinst: kinds.preinst,
    postinst: kinds.postinst + retiring('[ "$1" = configure ] && [ -n "$2" ]', ' obsolete') + clearing,
    prerm: kinds.prerm + clearing,
    postrm: kinds.postrm + retiring(`[ "$1" = upgrade ] && ${NEXT_HAS_NONE}`, ''),
  };
}
