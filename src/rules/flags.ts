/** What a build needs in order to get the distribution's flags, and to do without them when they break it. */
import type { Retry } from '../contracts/format.ts';

/** A warning that the project's own -Werror made an error. Optimising and hardening bring new ones. */
const FATAL_WARNING = /\berror: .*\[-Werror/;

/** What else optimising and hardening are known to break. A missing library is not among it. */
const SIGNS = [
  /undefined (reference|symbol)|multiple definition|relocation \w+ against|recompile with -fPI[CE]/,
  /declared with attribute error|inlining failed|impossible constraints?|cannot be used in .?asm/,
  /unrecognized (command.line )?option\W+-[fmzW]|unknown argument|unsupported option|is not supported for this target/,
  /compiler cannot create executables|is not able to compile a simple test|cannot compile programs/,
  /buffer overflow detected|stack smashing detected|Segmentation fault|Assertion .* failed/,
];

export const WITHOUT_FLAGS: Retry = {
  // A script runs without errexit, so it may end well after a compiler has failed.
  isCalledFor: (log, failed) => FATAL_WARNING.test(log) || (failed && SIGNS.some((sign) => sign.test(log))),
  env: { MPLAYER_NO_FLAGS: '1' },
  warning: "built without the distribution's compiler and linker flags, because the build fails with them",
};

/** What older compilers let pass. */
const NEWLY_REFUSED =
  /\berror: .*\[-(Werror|Wimplicit|Wincompatible-pointer|Wint-conversion|Wreturn-mismatch|fpermissive)|multiple definition of|error: (too many arguments to function|.bool. cannot be defined)/;

/** For a project without a packaging file. adaptive/lenient.sh reads the variable. */
export const LENIENTLY: Retry = {
  isCalledFor: (log, failed) => failed && NEWLY_REFUSED.test(log),
  env: { MPLAYER_LENIENT: '1' },
  warning: "built with -w -fcommon -fpermissive, because this release's compiler refuses the code as it is",
};
