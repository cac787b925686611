/** The keys of [build]. */
import { RULES } from '../../rules/index.ts';
import type { Settings } from '../settings.ts';
import { each, either, flag, list, oneOf, text, then, type Fields, type Keys, type Value } from './kinds.ts';
import { INSIDE, LINES, NAMES, words } from './names.ts';

const SYSTEMS = [
  ...RULES.map(({ name }) => name).filter((name) => !['script', 'bundle'].includes(name)),
  'scripts',
  'none',
];

const variable = then(
  either(
    (given) => ['number', 'boolean'].includes(typeof given),
    { read: ({ given }) => String(given), schema: { type: ['number', 'boolean'] } },
    text('0', 'text', /^[^\0]*$/),
  ),
  (given, { key, line }) => ({ name: key, text: given, line }),
);

export const BUILD = {
  system: [
    oneOf('cmake', SYSTEMS),
    `${SYSTEMS.slice(0, -1)
      .map((name) => `\`${name}\``)
      .join(', ')}, or \`none\` for \`[files]\` alone`,
  ],
  folder: [text('src', 'a folder inside the project', INSIDE), 'The folder that has the build files'],
  options: [
    words(list('--enable-feature')),
    "More arguments for `configure`, `cmake`, `meson setup`, `make`, `python3 -m build` or a language's client. Each item is one word.",
  ],
  env: [each(NAMES.variable, variable), 'Variables for the build, such as `{ CGO_ENABLED = "0" }`'],
  bundle: [
    flag,
    '`true` gives a Python project a private environment from its lock file, and a Node project its own Node',
  ],
  script: [text('make && make install', 'a shell script', LINES), 'Bash commands, in place of a system'],
  after: [
    text('./make-completions', 'a shell script', LINES),
    'Bash commands that run after the install, such as one that generates completions',
  ],
  test: [
    either((given) => typeof given === 'boolean', flag, text('make check', 'true, false or a shell script', LINES)),
    "`true` runs the build system's own tests, and Bash commands run in their place. A failure fails the build.",
  ],
  without: [words(list('pkgconfig(zlib)')), 'Optional features that stay off, each as the report names it'],
} satisfies Keys;

export function buildOf(build: Fields<typeof BUILD>, value: Value): Partial<Settings> {
  const { script, system, options, bundle } = build;
  if (script && (system || options))
    throw value.fault('a script takes the place of a system and its options', 'Put the options in the script.');
  if (bundle && (script || (system && !['python', 'node'].includes(system))))
    throw value.fault(
      'bundle is for a Python or Node project that mplayer builds',
      'Take out the script or the system, or bundle.',
    );
  return build;
}
