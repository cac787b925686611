/** What Perl's build files and modules say in plain words. */
import { perlCodeIn } from '../run-time/others.ts';

/** No more of a file is read. */
export const MAX_LENGTH = 1 << 20;

export const codeIn = (text: string): string => perlCodeIn(text.slice(0, MAX_LENGTH));

/** The text that one of some keys is given, as in `NAME => 'Foo'`, or in Module::Install's `name 'Foo'`. */
export function valueIn(code: string, keys: string): string | undefined {
  const text = String.raw`'([^'\n]{1,500})'|"([^"\n$@]{1,500})"|q[({]([^)}\n]{1,500})[)}]|(\d[\d._]{0,20})\b`;
  const given = new RegExp(
    String.raw`(?:(?<![\w$:])(?:${keys})["']?\s{0,80}=>\s{0,80}|^(?:${keys})[ \t(]{1,80})(?:${text})(?!\s{0,80}\.)`,
    'm',
  );
  return given.exec(code)?.slice(1).find(Boolean);
}
