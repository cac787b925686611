// One C program under six build systems, with the habits that make a continued build go wrong, and random edits of it.
import { control } from './harness.js';

const MAINTAINER = 'Tests <tests@example.org>';
const TOOLS = 'autoconf, automake, libtool, pkg-config, cmake, meson, ninja-build, debhelper';

/** A project that needs the tools of all six. */
export const ALL_TOOLS = { 'debian/control': control('tools', { 'Build-Depends': TOOLS }), 'multipackager.sh': ':\n' };

/** All that can be edited, as data. `habits` are fixed for one project's life. */
export function firstState(random) {
  const names = ['main', 'left', 'right', 'word', 'loose', 'table', 'data', 'once', 'version', 'flag', 'made'];
  return {
    habits: {
      tracking: random.pick(['compiler', 'compiler', 'partial', 'none']),
      ...Object.fromEntries(['stamp', 'once', 'unity', 'shell'].map((name) => [name, random.chance(0.3)])),
    },
    values: Object.fromEntries(names.map((name) => [name, 100])),
    comments: {},
    /** The parts that include loose.h. */
    includers: ['left'],
    extras: [],
    executable: false,
    link: 'data.txt',
    broken: false,
  };
}

const TEXTS = ['main', 'left', 'right', 'word', 'loose', 'table'];
const toggled = (list, item) => (list.includes(item) ? list.filter((other) => other !== item) : [...list, item]);
const newValue = (state, random, name) => (state.values[name] = 100 + random.below(900));

/** By name: the weight, and the change to a copy of the state. Every value has three digits, so sizes stay the same. */
export const EDITS = {
  source: [8, (state, random) => newValue(state, random, random.pick(['main', 'left', 'right']))],
  included: [5, (state, random) => newValue(state, random, random.pick(['word', 'loose', 'table']))],
  data: [2, (state, random) => newValue(state, random, random.pick(['data', 'once']))],
  setting: [2, (state, random) => newValue(state, random, random.pick(['version', 'flag', 'made']))],
  several: [3, (state, random) => [1, 2].map(() => newValue(state, random, random.pick(Object.keys(state.values))))],
  comment: [2, (state, random) => (state.comments[random.pick(TEXTS)] = random.below(1000))],
  include: [2, (state, random) => (state.includers = toggled(state.includers, random.pick(['left', 'right'])))],
  file: [1, (state, random) => (state.extras = toggled(state.extras, random.pick(['one', 'two'])))],
  mode: [0.5, (state) => (state.executable = !state.executable)],
  link: [0.5, (state) => (state.link = state.link === 'data.txt' ? 'once.txt' : 'data.txt')],
  error: [1, (state) => (state.broken = true)],
};

function sources({ values, comments, includers, extras, broken }) {
  const note = (name) => `/* ${comments[name] ?? ''} */\n`;
  const part = (name) => {
    const loose = includers.includes(name);
    return `${note(name)}#include "word.h"\n${loose ? '#include "loose.h"\n' : ''}int ${name}(void) { return ${values[name]} * WORD + ${loose ? 'LOOSE' : 0} + FLAG; }\n`;
  };
  return {
    'main.c': `${note('main')}#include "made.h"\n#include "loose.h"\n#define TABLE inner\n#include "table.c"
int left(void), right(void);
int main(void) { return ${values.main} + left() + right() + inner() + LOOSE + MADE + RELEASE; }\n`,
    'left.c': part('left') + (broken ? 'wrong\n' : ''),
    'right.c': part('right'),
    'table.c': `${note('table')}#ifndef TABLE\n#define TABLE outer\n#endif\nint TABLE(void) { return ${values.table}; }\n`,
    'word.h': `${note('word')}#define WORD ${values.word}\n`,
    'loose.h': `${note('loose')}#define LOOSE ${values.loose}\n`,
    'made.in': `#define MADE ${values.made}\n`,
    RELEASE: `${values.version}\n`,
    'share/data.txt': `${values.data}\n`,
    'share/once.txt': `${values.once}\n`,
    ...Object.fromEntries(extras.map((name) => [`share/${name}.txt`, `${name}\n`])),
  };
}

const compiled = ({ habits }) => ['main.c', 'left.c', 'right.c', ...(habits.unity ? ['table.c'] : [])];

function makefile(state) {
  const { tracking, stamp, once, shell } = state.habits;
  const text = `include Make.config
CFLAGS += -DFLAG=$(FLAG) -DRELEASE=${shell ? '$(shell cat RELEASE)' : 1} ${tracking === 'compiler' ? '-MMD' : ''}
SHARE = $(DESTDIR)/usr/share/probe
all: probe ${stamp ? 'listing.stamp' : ''}
probe: ${compiled(state).join(' ').replaceAll('.c', '.o')} ; $(CC) -o $@ $^
main.o: | made.h
made.h: made.in ; cp made.in made.h
listing.stamp: ; cat right.c share/data.txt > listing; touch $@
${tracking === 'partial' ? 'left.o: word.h loose.h\nmain.o: made.h' : ''}
install: all ${once ? 'once.stamp' : ''}
\tinstall -D probe $(DESTDIR)/usr/bin/probe
\tmkdir -p $(SHARE); cp -a share ${stamp ? 'listing' : ''} $(SHARE)
once.stamp: ; install -D share/once.txt $(SHARE)/once; touch $@
clean: ; rm -f probe *.o *.d *.stamp made.h listing
-include *.d
`;
  return { Makefile: text, 'Make.config': `FLAG = ${state.values.flag}\n` };
}

function script(state) {
  const { tracking, stamp, once } = state.habits;
  const compile = `cc -DFLAG=$FLAG -DRELEASE=$(cat RELEASE) -c "$file" -o "out/$file.o"`;
  const newer = { compiler: '', partial: '[ "out/$file.o" -nt "$file" ] || ', none: '[ -e "out/$file.o" ] || ' };
  const text = `. ./settings
mkdir -p out "$1/usr/bin" "$1/usr/share/probe"
${stamp ? '[ -e made.h ] || ' : ''}cp made.in made.h
for file in ${compiled(state).join(' ')}; do ${newer[tracking]}${compile} || exit; done
cc -o "$1/usr/bin/probe" out/*.o
cp -a share "$1/usr/share/probe"
${once ? 'mkdir done 2> /dev/null && cp share/once.txt "$1/usr/share/probe/once"' : ''}
exit 0
`;
  return { 'multipackager.sh': text, settings: `FLAG=${state.values.flag}\n` };
}

const autotools = (state) => ({
  'autogen.sh': 'autoreconf --install\n',
  'configure.ac': `AC_INIT([probe], [1])\nAM_INIT_AUTOMAKE([foreign ${state.habits.tracking === 'none' ? 'no-dependencies' : ''}])
AC_PROG_CC\nAC_DEFINE_UNQUOTED([RELEASE], [$(cat $srcdir/RELEASE)])\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n`,
  'Makefile.am': `bin_PROGRAMS = probe\nprobe_SOURCES = ${compiled(state).join(' ')}\nAM_CPPFLAGS = -DFLAG=${state.values.flag}
BUILT_SOURCES = made.h\nmade.h: made.in ; cp made.in made.h\npkgdata_DATA = share/data.txt share/once.txt\n`,
});

/** The flag is a default, which a configured build folder remembers. */
const cmake = (state) => ({
  'CMakeLists.txt': `cmake_minimum_required(VERSION 3.18)\nproject(probe C)
set(FLAG ${state.values.flag} CACHE STRING "")\nfile(STRINGS RELEASE RELEASE)\nconfigure_file(made.in made.h)
add_executable(probe ${compiled(state).join(' ')})
target_include_directories(probe PRIVATE \${CMAKE_BINARY_DIR})
target_compile_definitions(probe PRIVATE FLAG=\${FLAG} RELEASE=\${RELEASE})
install(TARGETS probe)\ninstall(DIRECTORY share DESTINATION share/probe USE_SOURCE_PERMISSIONS)\n`,
});

const meson = (state) => ({
  'meson_options.txt': `option('flag', type: 'string', value: '${state.values.flag}')\n`,
  'meson.build': `project('probe', 'c')\nrelease = run_command('cat', 'RELEASE', check: true).stdout().strip()
made = custom_target('made', input: 'made.in', output: 'made.h', command: ['cp', '@INPUT@', '@OUTPUT@'])
executable('probe', made, '${compiled(state).join("', '")}', c_args: ['-DFLAG=' + get_option('flag'), '-DRELEASE=' + release], install: true)
install_subdir('share', install_dir: 'share/probe')\n`,
});

const sourceTree = (state) => ({
  ...makefile(state),
  'debian/changelog': `probe (1.0) unstable; urgency=low\n\n  * First.\n\n -- ${MAINTAINER}  Mon, 01 Jan 2024 00:00:00 +0000\n`,
  'debian/control': `Source: probe\nMaintainer: ${MAINTAINER}\nBuild-Depends: debhelper-compat (= 13)\n\nPackage: probe\nArchitecture: any\nDescription: a test\n`,
  'debian/rules': '#!/usr/bin/make -f\n%:\n\tdh $@\n',
});

export const SYSTEMS = { make: makefile, script, cmake, meson, autotools, 'source-tree': sourceTree };

/** The regular files of a project in a state. */
export function filesOf(system, state) {
  return { 'debian/control': control('probe'), ...sources(state), ...SYSTEMS[system](state) };
}
