// What the rules for Perl, Ruby and qmake read on the host, and the search for what a program embeds.
import { findingsIn } from '../../src/project/readers/index.ts';
import { embedsIn as embedsInRust } from '../../src/rules/cargo/embeds.ts';
import { embedsIn as embedsInGo } from '../../src/rules/go/embeds.ts';
import { installer } from '../../src/rules/installer/index.ts';
import * as perl from '../../src/rules/perl/read.ts';
import { wants as perlWants } from '../../src/rules/perl/wants.ts';
import * as qmake from '../../src/rules/qmake/read.ts';
import * as qt from '../../src/rules/qmake/wants.ts';
import * as ruby from '../../src/rules/ruby/read.ts';
import { seenInRuby } from '../../src/rules/run-time/ruby.ts';
import { decodeText } from '../../src/text/read.ts';
import { EMBEDDING, PERL, QMAKE, RUBY } from '../support/rule-projects.js';

function sourceOf(files) {
  const [paths, text] = [Object.keys(files), (path) => (Object.hasOwn(files, path) ? files[path] : '')];
  const project = { folder: '/folder', path: (path) => path, text };
  const matching = (pattern) => paths.filter((path) => pattern.test(path));
  return { project, paths, has: (path) => paths.includes(path), matching, text, head: text };
}

const parsers = (files, names, read) =>
  names.map((name) => [
    `rule's ${name}`,
    { sample: files[name], parse: (bytes) => read(sourceOf({ ...files, [name]: decodeText(bytes, name, true) })) },
  ]);

const reading = (file, { readersOf }, ...more) => {
  return (source) => [findingsIn(source, {}, readersOf('', file)), more.map((read) => read(source, '', file, {}))];
};

const OTHERS = {
  'src/main.rs': '#[folder = "web/dist/"]\ninclude_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/a"));\n',
  'install.sh': '#!/bin/sh\necho a\nif true; then install a "$PREFIX/bin"; fi\nwhile read a; do :; done < b\n',
  'a.rb': "require 'a/b'\nsystem('c')\n",
};

export const RULE_PARSERS = Object.fromEntries([
  ...parsers(PERL, Object.keys(PERL), reading('Makefile.PL', perl, perlWants)),
  ...parsers(RUBY, Object.keys(RUBY).slice(0, 3), reading('tally_up.gemspec', ruby, ruby.wants)),
  ...parsers(QMAKE, ['tally.pro', 'gui/gui.pro', 'gui/main.qml'], reading('tally.pro', qmake, qt.wants, qt.runs)),
  ...parsers(EMBEDDING, ['main.go'], (source) => embedsInGo(source, '')),
  ...parsers(OTHERS, Object.keys(OTHERS), (source) => [
    embedsInRust(source, ''),
    installer.suits(source, '', 'install.sh'),
    seenInRuby(source.text('a.rb')),
  ]),
]);
