/** Writes what an RPM runs as it is installed and removed. */
import type { Bytes } from '../../../../layers/tree/entry.ts';
import { clearingByteCode } from '../../../package/byte-code.ts';
import { hookFor, ownScriptsOf } from '../../../package/hooks.ts';
import { ownLoaderFiles } from '../../../package/loader.ts';
import type { Arranged } from '../../../package/model.ts';
import { OWN_FIRST, type Needs } from '../../../package/needs.ts';
import { PRESET_FUNCTIONS, callFor, managesServices, unitsAmong } from '../../../package/services.ts';
import type { Node } from '../../../package/tree.ts';
import type { Own, Project } from './tags.ts';

/** A backslash would hide the first of two percent signs. */
export const escaped = (text: Bytes): Bytes => text.replaceAll('%', '%%').replaceAll('\\%', '\\%{nil}%');

/** A scriptlet to stand alone, and to go at the top of the spec's own. */
export function scriptlet(section: string, body: Bytes, when: 'first' | 'last'): Record<string, Bytes> {
  if (body === '') return {};
  const joined =
    when === 'first'
      ? `mplayer_first() (\n${body})\nmplayer_first "$@" || exit\n`
      : `mplayer_last() (\n${body})\nmplayer_self() { "\${BASH:-/bin/sh}" "$0" "$@"; }\n${OWN_FIRST}`;
  return { [section]: escaped(joined), [`${section}.alone`]: escaped(body) };
}

type Scriptlets = Record<'pre' | 'post' | 'preun' | 'postun', Bytes>;

/** A scriptlet's argument is how many versions of the package will be installed. */
function eventScripts(nodes: Node[], project: Project): Scriptlets {
  const { units, enabled, sysusers, tmpfiles } = unitsAmong(nodes);
  const [first, later, none] = ['[ "$1" = 1 ]', '[ "$1" != 1 ]', '[ "$1" = 0 ]'];
  const joined = (before: Bytes, hooks: Bytes, after: Bytes): Bytes =>
    ((before || after) && PRESET_FUNCTIONS) + before + hooks + after;
  return {
    pre: hookFor(project, 'before-install', first) + hookFor(project, 'before-upgrade', later),
    post: joined(
      callFor('create_users', sysusers) + callFor('create_tmpfiles', tmpfiles),
      hookFor(project, 'after-install', first) +
        hookFor(project, 'after-upgrade', later) +
        hookFor(project, 'postinst'),
      callFor(`${later} || preset_units`, enabled),
    ),
    preun: joined(
      '',
      hookFor(project, 'before-remove', none) + hookFor(project, 'prerm'),
      callFor('[ "$1" != 0 ] || remove_units', units),
    ),
    postun: joined(
      callFor(`${none} || retire_units`, units) + callFor(`${none} || restart_units`, units),
      hookFor(project, 'after-remove', none) + hookFor(project, 'postrm'),
      '',
    ),
  };
}

export function scriptletsOf({ project, tree, packages }: Arranged<Own>, needs: Needs): Scriptlets {
  const spec = packages[0]!.further ? '' : project.own?.text;
  const byItself = managesServices([spec, ...Object.values(ownScriptsOf(project))].join());
  const { pre, post, preun, postun } = eventScripts(byItself ? [] : needs.nodes, project);
  // Fedora's own triggers see libraries in the usual folders, and no others.
  const ldconfig = needs.libraries.ldconfig && ownLoaderFiles(tree).length > 0 ? '/sbin/ldconfig\n' : '';
  const clearing = clearingByteCode(needs.nodes);
  // A script of the format's own kind may create an account itself.
  return {
    pre: hookFor(project, 'preinst') + needs.accounts + pre,
    post: needs.restore + ldconfig + clearing + post,
    preun: preun + clearing,
    postun: ldconfig + postun,
  };
}
