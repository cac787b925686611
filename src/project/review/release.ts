/** What a build's files may want to know of its release. A build is keyed only on that. */
import type { BuildFiles } from './build-files.ts';
import { PYTHON_ASKS } from './build-files.ts';
import { nameOf } from './files.ts';

export interface Wishes {
  /** Those of mplayer's variables that they name. */
  variables: string[];
  /** They may write the date into a product. */
  date: boolean;
  /** One of Python's tools takes the version from git. */
  python: boolean;
  /** A makefile or a script runs `git describe`. */
  describe: boolean;
}

const CLOCK =
  /SOURCE_DATE_EPOCH|(\bshell +|\$\( ?|`|\w=\S{0,40} +)date\b|\bdate["',\s]+[+-]|\(\s*["']date["']|\bTIMESTAMP\b|strftime|datetime\b|\bUtc::now|\blocaltime\b/;

/** They date what they write. */
const GENERATORS =
  /\b(help2man|pod2man|asciidoc(tor)?|a2x|scdoc|sphinx(-build)?|ronn|txt2man|xmlto|xsltproc|rst2man|argparse-manpage|doxygen|vergen)\b|_TEXINFOS\b/i;

/** What Autotools put in every release. They read the clock for their own logs. */
const BOILERPLATE = /^(configure|Makefile\.in|ltmain\.sh|config\.(guess|sub)|missing|mdate-sh|.*\.m4)$/;

export function wishesOf({ code }: BuildFiles): Wishes {
  const isGenerated = [...code.keys()].some((path) => /^configure\.(ac|in)$/.test(path));
  const own = [...code].filter(([path]) => !isGenerated || !BOILERPLATE.test(nameOf(path)));
  const named = own.flatMap(([, text]) => text.match(/\bMPLAYER_(VERSION|COMMIT_DATE|COMMIT)\b/g) ?? []);
  return {
    variables: [...new Set(named)].sort(),
    date: own.some(([, text]) => CLOCK.test(text) || GENERATORS.test(text)),
    python: own.some(([path, text]) => /\.(py|toml|cfg)$/.test(path) && PYTHON_ASKS.test(text)),
    describe: own.some(([, text]) => /\bgit\s+(-C\s+\S+\s+)?describe\b/.test(text)),
  };
}
