// What reads the answers of a trial's container.
import { parseFacts } from '../../src/check/subject.ts';
import { unheededIn } from '../../src/check/trials/install.ts';
import { parseLdd } from '../../src/check/trials/linking.ts';
import { needsShownBy, soughtIn } from '../../src/check/trials/missing.ts';
import { faultOf } from '../../src/check/trials/probes.ts';
import { faultIn, parseStates } from '../../src/check/trials/units.ts';

const ofText = (sample, parse) => ({ sample, parse: (bytes) => parse(bytes.toString()) });

export const TRIAL_PARSERS = {
  'package facts': ofText(
    'name a\nversion 1\nrelation depends b (>= 1), c | d\nconffile /etc/a\nscript prerm YQ==\n',
    parseFacts,
  ),
  'unit states': ofText('LoadState=loaded\nActiveState=failed\nResult=exit-code\n\nLoadState=masked\n', (text) =>
    parseStates(text).map(faultIn),
  ),
  ldd: ofText(
    "== /usr/bin/a\n\tlibb.so.1 => not found\n/usr/bin/a: /lib/c: version `D_1' not found\nundefined symbol: e, version F\n",
    parseLdd,
  ),
  strace: ofText(
    '7 openat(AT_FDCWD, "/usr/share/a", O_RDONLY) = -1 ENOENT (No such file)\n7 stat("/etc/b", {st_size=1}) = 0\n',
    soughtIn,
  ),
  "a program's output": ofText(
    "/usr/bin/a: 2: b: not found\nModuleNotFoundError: No module named 'c'\na: cannot open /usr/share/d\n",
    (said) => [
      faultOf({ kind: 'start' }, Array(2).fill({ status: 1, said: said.slice(said.indexOf('\na:')) }), () => false),
      faultOf({ kind: 'load', words: ['perl'] }, [{ status: 1, said }], () => false),
      needsShownBy(said),
      unheededIn(said, [said]),
    ],
  ),
};
