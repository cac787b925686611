// What reads a program's code for the things that it needs.
import { startedIn } from '../../src/rules/run-time/commands.ts';
import { seenInGjs, seenInPerl, seenInUnit } from '../../src/rules/run-time/others.ts';
import { requiredByPython } from '../../src/rules/run-time/python-requirements.ts';
import { seenInPython } from '../../src/rules/run-time/python.ts';
import { seenInShell } from '../../src/rules/run-time/shell.ts';

/** Installed files are read byte for byte. */
const ofCode = (sample, ...readers) => ({
  sample,
  parse: (bytes) => readers.map((read) => read(bytes.toString('latin1'))),
});

export const RUN_TIME_PARSERS = {
  'Python metadata': ofCode(
    'Requires-Dist: a[b]>=1,<2; (extra == "b" or os_name != "nt") and python_version < "3.9"\n[c:d]\n',
    (text) => requiredByPython(text, false, '3.13'),
    (text) => requiredByPython(text, true, '3.13'),
  ),
  "Python's code": ofCode(
    'try: from a import (b, c)\nexcept ImportError:\n  """d"""\n  if sys.version_info < (3, 9): os.system(\'e f\') # g\n',
    (text) => seenInPython(text, '3.13'),
  ),
  'shell script': ofCode(
    'f() { case "$(a `b`)" in c) d <<E ;; esac; }\nE\nif ! type g; then exit; fi; [[ ${h:-(i)} ]] && j=($((1))) \'k\'\n',
    seenInShell,
  ),
  'other code': ofCode(
    'use A::B;\n=pod\n=cut\neval { require C; }; system("d e");\nconst { F } = imports.gi;\nExecStart=/bin/g\n',
    seenInPerl,
    seenInGjs,
    seenInUnit,
    startedIn,
  ),
};
