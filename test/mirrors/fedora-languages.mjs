// Fedora's stand-in with the languages' toolchains, parted as in release 44.

import { make as makeFedora } from './fedora.mjs';
import { versionIn } from './root.mjs';

/** Each line of Node has these packages. Those of two lines can be mixed, unless both have the same paths. */
function nodeStream(version, real) {
  const [line, name] = [parseInt(version), `nodejs${parseInt(version)}`];
  const only = (what) => ({ tags: [`Provides: alternative-for(${what})`, `Conflicts: alternative-for(${what})`] });
  const parts = {
    '': { requires: ['/usr/bin/node'], provides: real ? [`nodejs = 1:${version}`] : [] },
    '-bin': { requires: [name], ...only('nodejs-bin'), provides: ['/usr/bin/node'] },
    '-npm': { requires: [name, '/usr/bin/npm'], provides: ['npm', ...(real ? ['nodejs-npm'] : [])] },
    '-npm-bin': { requires: [`${name}-npm`, `${name}-bin`], ...only('nodejs-npm-bin'), provides: ['/usr/bin/npm'] },
    '-devel': { requires: [name], provides: ['nodejs-devel'], ...only('nodejs-devel') },
  };
  const versioned = (...commands) => ({
    paths: new RegExp(`^/usr/bin/(${commands.join('|')})-${line}$`),
    stage: commands.map((one) => `cp -P usr/bin/${one} usr/bin/${one}-${line}`).join('\n'),
  });
  const contents = real && {
    '': { debs: ['nodejs'], ...versioned('node') },
    '-bin': { paths: /^\/usr\/bin\/node$/ },
    '-devel': { debs: ['libnode-dev'] },
    '-npm': { debs: ['npm'], ...versioned('npm', 'npx') },
    '-npm-bin': { paths: /^\/usr\/bin\/np[mx]$/ },
  };
  const endings = ['', '-bin', '-devel', '-npm', '-npm-bin'];
  return endings.map((ending) => ({ name: name + ending, version, epoch: 1, ...parts[ending], ...contents[ending] }));
}

/** A folder for the distribution's packages of a language's libraries, which is there without any. */
const withEmpty = (folder) => ({ paths: new RegExp(`^/${folder}$`), stage: `mkdir -p ${folder}` });

/** Perl does not bring it. */
const pragma = (name) => ({
  name: `perl-${name}`,
  provides: [`perl(${name})`],
  paths: new RegExp(`^/usr/share/perl5/${name}\\.pm$`),
  stage: `find usr/lib/*/perl* usr/share/perl -regextype egrep -regex '.*/(perl-base|5[.0-9]+)/${name}.pm' -exec mv {} usr/share/perl5 ';'`,
});

export function make(context) {
  const from = (name, deb, more) => ({ name, debs: [deb], version: versionIn(context.root, deb), ...more });
  const node = versionIn(context.root, 'nodejs');
  return makeFedora(context, [
    from('rust', 'rustc', { requires: ['gcc'] }),
    from('cargo', 'cargo', { requires: ['rust'], ...withEmpty('usr/share/cargo/registry') }),
    from('golang', 'golang-go', { requires: ['go-filesystem'] }),
    { name: 'go-filesystem', ...withEmpty('usr/share/gocode/src') },
    ...nodeStream(node, true),
    // It has no files, so a build that gets any of it fails.
    ...nodeStream(`${parseInt(node) - 2}.0.0`, false),
    from('perl-interpreter', 'perl', { paths: /^\/usr\/bin\/perl$/ }),
    ...['lib', 'if'].map(pragma),
  ]);
}
