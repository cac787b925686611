// Small projects for the rules that read Perl's, Ruby's and qmake's files.
export const PERL = {
  'Makefile.PL': `use File::ShareDir::Install;
# use Commented::Out;
WriteMakefile(
  NAME => 'Text::Tally', VERSION_FROM => 'lib/Text/Tally.pm', 'LICENSE' => "perl", LIBS => ['-L/opt -lz -lm'],
  PREREQ_PM => { 'Try::Tiny' => 0, Carp => '1.0', 'Test::More' => 0, 'Win32::API' => 0, 'Text::Tally' => 0 },
  META_MERGE => { 'meta-spec' => { version => 2 } },
);
`,
  'lib/Text/Tally.pm': `package Text::Tally;
our $VERSION = '1.25';
1;
__END__
=head1 NAME

Text::Tally - count the words of a C<text>

=head1 DESCRIPTION

This module counts L<words|perlre>, and
does nothing else.
`,
  'META.json': JSON.stringify({
    name: 'Text-Tally',
    version: '1.24',
    license: ['perl_5'],
    prereqs: { runtime: { requires: { perl: '5.010', Moo: '2' } }, develop: { requires: { 'Dist::Zilla': '0' } } },
  }),
  cpanfile: "requires 'JSON::XS';\non test => sub {\n  requires 'Capture::Tiny';\n};\n",
};

export const RUBY = {
  'tally_up.gemspec': `require_relative "lib/tally_up/version"
Gem::Specification.new do |s|
  s.name = "tally_up".freeze
  s.version = TallyUp::VERSION
  s.summary = %q{count the words of a text}
  s.description = <<~TEXT
    It counts words, and
    does nothing else at all.
  TEXT
  s.licenses = ['MIT']
  s.homepage = "https://example.org/#{s.name}"
  s.files = \`git ls-files\`.split
  s.bindir = 'exe'
  s.executables = s.files.grep(%r{^exe/}) { |f| File.basename(f) }
  s.extensions = ['ext/extconf.rb']
  s.add_dependency 'thor', '~> 1.0'
  s.add_runtime_dependency(%q<rexml>.freeze, [">= 0"])
  s.add_dependency 'win32ole' if Gem.win_platform?
  s.add_development_dependency 'rspec'
end
`,
  'lib/tally_up/version.rb': "module TallyUp\n  VERSION = '2.1.0'.freeze\nend\n",
  'ext/extconf.rb': "abort 'no zlib' unless have_library('z')\n",
  'bin/console': '#!/usr/bin/env ruby\n',
};

export const QMAKE = {
  'tally.pro': 'TEMPLATE = subdirs\nSUBDIRS = core app\napp.file = gui/gui.pro\nwin32: SUBDIRS += setup\n',
  'common.pri': 'MAJOR = 3\nVERSION = $${MAJOR}.1 # of all parts\n',
  'core/core.pro': 'TEMPLATE = lib\nVERSION = 1.0.0\nQT = core sql\nunix:!macx { PKGCONFIG += libzip }\n',
  'core/store.cpp': 'auto db = QSqlDatabase::addDatabase("QSQLITE");\n',
  'gui/gui.pro': `include($$PWD/../common.pri)
QT += quick \\
# printsupport \\
      network
greaterThan(QT_MAJOR_VERSION, 4): QT += widgets
win32|macx {
  QT += winextras
} else {
  QT += dbus
  contains(CONFIG, extra) { QT += charts }
}
QT -= network
LIBS += -lcore -lz
`,
  'gui/main.qml': 'import QtQuick.Controls 2.15\n',
  'gui/icons.qrc': '<RCC><file>a.svg</file></RCC>',
  'gui/de.ts': '<TS version="2.1"></TS>',
  'setup/setup.pro': 'QT += axcontainer\n',
};

export const EMBEDDING = {
  'go.mod': 'module example.org/a\n',
  'main.go': 'package main\n\n//go:embed all:web/dist/* "VERSION"\nvar site embed.FS\n',
  VERSION: '1.0\n',
  'web/package.json': '{ "scripts": { "build": "vite build" } }',
  'web/dist/.gitkeep': '',
};
