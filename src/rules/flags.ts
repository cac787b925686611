/** The further tries of a build, for when the distribution's flags or its compiler break it. compilers.sh and flags.sh read the variables. */
import type { Retry } from '../contracts/format.ts';

/** A warning that the project's own -Werror made an error. Optimising and hardening bring new ones. */
const FATAL_WARNING = /\berror: .*\[-Werror/;

/** What older compilers let pass, and may then have compiled wrongly. */
const UNSOUND =
  /\berror: .*\[-(W(error=|error,-W)?(implicit-(int|function)|incompatible-pointer|int-conversion|int-to-pointer|return-mismatch)|fpermissive)/;

const UNDEFINED = /undefined (reference|symbol)/;

/** What else optimising and hardening are known to break. A missing library is not among it. */
const SIGNS = [
  UNDEFINED,
  /multiple definition|relocation \w+ against|recompile with -fPI[CE]/,
  /error: .*(an executable stack|segment with (RWX|execute) permission)/,
  /declared with attribute error|inlining failed|impossible constraints?|cannot be used in .?asm/,
  /unrecognized (command.line )?option\W+-[fmzW]|unknown argument|unsupported option|is not supported for this target/,
  /compiler cannot create executables|is not able to compile a simple test|cannot compile programs/,
  /buffer overflow detected|stack smashing detected|Segmentation fault|Assertion .* failed/,
];

const WARNINGS_PASS: Retry = {
  // A script runs without errexit, so it may end well after a compiler has failed.
  isCalledFor: (log) => FATAL_WARNING.test(log) && !UNSOUND.test(log),
  env: { MPLAYER_WARNINGS_PASS: '1' },
  warning: "built without the project's -Werror, because this release's compiler and flags give warnings",
};

const EVERY_LIBRARY: Retry = {
  isCalledFor: (log, failed) => failed && UNDEFINED.test(log) && /^mplayer: LDFLAGS=.*--as-needed/m.test(log),
  env: { MPLAYER_EVERY_LIBRARY: '1' },
  warning: "linked without the distribution's --as-needed, because the build fails with it",
  isFallback: true,
};

export const WITHOUT_FLAGS: Retry = {
  isCalledFor: (log, failed) => failed && [FATAL_WARNING, ...SIGNS].some((sign) => sign.test(log)),
  env: { MPLAYER_NO_FLAGS: '1' },
  warning: "built without the distribution's compiler and linker flags, because the build fails with them",
  risk: "without the distribution's flags, and so without hardening",
};

/** For every build by a rule. */
export const RETRIES: Retry[] = [
  {
    // make/build.sh prints this.
    isCalledFor: (log, failed) => failed && /^mplayer: make gets further with one job$/m.test(log),
    env: { MPLAYER_ONE_JOB: '1' },
    warning: 'built with one job, because make fails with several',
  },
  {
    isCalledFor: (log, failed) =>
      failed && /multiple definition of|error: (too many arguments to function|.bool. cannot be defined)/.test(log),
    env: { MPLAYER_OLDER_C: '1' },
    warning: "built with -fcommon and the C of 2017, because this release's compiler refuses the code as it is",
  },
  {
    isCalledFor: (log, failed) => failed && (UNSOUND.test(log) || FATAL_WARNING.test(log)),
    env: { MPLAYER_LENIENT: '1' },
    warning: "built with -w -fcommon -fpermissive, because this release's compiler refuses the code as it is",
    risk: 'with -fpermissive, which can give a program that cuts pointers short',
  },
  WARNINGS_PASS,
  EVERY_LIBRARY,
  WITHOUT_FLAGS,
];
