/** multipackager's build rules. Each builds /project and installs into /install_root. */
import { MplayerError } from '../../store/error.ts';
import type { Project } from '../project/project.ts';
import type { Triplet } from '../triplet.ts';
import type { BuildAction, Requirement } from '../contracts/format.ts';

export type RuleName = 'script' | 'python' | 'configure' | 'autogen' | 'cmake' | 'make' | 'meson';

export interface Rule {
  name: RuleName;
  /** The file that selects it. */
  file: string;
}

const PRELUDE = `
JOBS=$(nproc)
if [[ "\${DEB_BUILD_OPTIONS-}" =~ parallel=([0-9]+) ]]; then JOBS=\${BASH_REMATCH[1]}; fi
cd /project
`;

/** `make clean` keeps objects that were left in the folder out of the package. Not every Makefile has that target. */
const CONFIGURE = `
if [ -z "\${RESUME-}" ] || [ ! -e config.status ]; then
  chmod +x configure
  ./configure --prefix=/usr
  make clean || :
fi
make -j"$JOBS"
make install DESTDIR=/install_root`;

const SCRIPTS: Record<Exclude<RuleName, 'python'>, string> = {
  script: 'exec bash "./$1" /install_root',
  configure: CONFIGURE,
  autogen: `if [ -z "\${RESUME-}" ] || [ ! -e configure ]; then chmod +x autogen.sh; NOCONFIGURE=1 ./autogen.sh; fi${CONFIGURE}`,
  cmake: `
mkdir -p /build && cd /build
cmake -DCMAKE_INSTALL_PREFIX=/usr \${LIBDIR:+"-DCMAKE_INSTALL_LIBDIR=$LIBDIR"} /project
make -j"$JOBS"
make install DESTDIR=/install_root`,
  make: `
[ -n "\${RESUME-}" ] || make clean || :
make -j"$JOBS" PREFIX=/usr
make install PREFIX=/usr DESTDIR=/install_root`,
  meson: `
[ -e /build/build.ninja ] || meson setup --prefix=/usr \${LIBDIR:+"--libdir=$LIBDIR"} /build
ninja -C /build -j"$JOBS"
DESTDIR=/install_root ninja -C /build install`,
};

function candidates({ type }: Triplet): Rule[] {
  return [
    { name: 'script', file: `multipackager_${type}.sh` },
    { name: 'script', file: 'multipackager.sh' },
    { name: 'python', file: 'setup.py' },
    { name: 'configure', file: 'configure' },
    { name: 'autogen', file: 'autogen.sh' },
    { name: 'cmake', file: 'CMakeLists.txt' },
    { name: 'make', file: 'Makefile' },
    { name: 'meson', file: 'meson.build' },
    { name: 'make', file: 'GNUmakefile' },
    { name: 'make', file: 'makefile' },
    { name: 'python', file: 'pyproject.toml' },
  ];
}

export function findRule(project: Project, triplet: Triplet): Rule | undefined {
  return candidates(triplet).find(({ file }) => project.has(file));
}

export function noRule(project: Project, triplet: Triplet): MplayerError {
  return new MplayerError('no-build-rule', `${project.folder} has no build rule`, {
    hint: `Add one of: ${candidates(triplet)
      .map(({ file }) => file)
      .join(', ')}.`,
  });
}

/** The packages that a rule needs, from a format's table of names. */
export function toolsFor(rule: Rule, names: Partial<Record<RuleName, string[]>>): Requirement[] {
  return (names[rule.name] ?? []).map((text) => ({ text, from: `the build rule for ${rule.file}` }));
}

/** The build step of any rule but Python's, which each format handles itself. `env` may set LIBDIR. */
export function ruleAction(rule: Rule, env: Record<string, string> = {}): BuildAction {
  if (rule.name === 'python') throw new Error('Python projects are built by their format');
  return {
    job: { script: PRELUDE + SCRIPTS[rule.name], args: [rule.file], env },
    output: 'install_root',
    facts: { rule: rule.file },
    sourcePath: 'project',
    resumable: true,
    repeats: rule.name === 'script',
  };
}
