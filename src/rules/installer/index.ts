import type { BuildRule } from '../../contracts/rule.ts';
import type { SourceView } from '../../project/source-view.ts';
import { MAKE } from '../make/index.ts';
import build from './build.sh';

/** At a command's place. */
const commandOf = (names: string): RegExp =>
  new RegExp(String.raw`(^|[;&|({\x60]|\b(then|do|else|if|sudo)\b|\$\{?(SUDO|sudo)\}?)[ \t]{0,40}(${names})\s`, 'm');

const COPIES = commandOf('cp|install|rsync');
const FETCHES = commandOf(
  'curl|wget|git (clone|pull)|apt(-get)?|dnf|yum|pacman|zypper|(pip3?|npm|gem|cargo|go) install|cpanm?',
);
const ASKS = /(^|[;&|]|\b(then|do|else)\b)[ \t]{0,40}(read|select)\s(?!.{0,200}<)/m;
const INTO_SYSTEM = /\$\{?(PREFIX|prefix|DESTDIR)\b|[\s"'=-]\/(usr|opt)\b/;

/** Many such scripts download a release, ask questions, or set up a user's home. None of that makes a package. */
function suits(source: SourceView, top: string, file: string): boolean {
  const text = source.text(top + file);
  const code = text.replace(/^[ \t]*(#|echo\b[^|>\n]*$).*/gm, '');
  const isShell = text.startsWith('#!') ? /^#!.*\b(ba|da)?sh\b/.test(text) : file.endsWith('.sh');
  return (
    top === '' && isShell && COPIES.test(code) && INTO_SYSTEM.test(code) && !FETCHES.test(code) && !ASKS.test(code)
  );
}

export const installer: BuildRule = {
  name: 'installer',
  files: () => ['install.sh', 'install'],
  suits,
  isLastResort: true,
  script: MAKE + build,
  startsAfresh: true,
};
