/** Which of the commands that a program starts are worth a dependency. */
import { partsOf } from '../../contracts/need.ts';
import { ASIDE, type SourceView } from '../../project/source-view.ts';
import { OTHER_SYSTEM, captures, sighted, wantsFrom, wordSet } from './sightings.ts';
import type { RunWant, Sighting, Weight } from './sightings.ts';

/** The shells' own, and what every system has. */
const EVERYWHERE = wordSet(`
  for select coproc alias autoload bg bind bindkey break builtin caller cd command compadd compdef compgen complete compopt continue declare
  dirs disown echo emulate enable eval exec exit export false fc fg getopts hash help history jobs kill let local logout
  mapfile popd print printf pushd pwd read readarray readonly rehash return set setopt shift shopt source suspend test
  times trap true type typeset ulimit umask unalias unset unsetopt wait whence zle zmodload zparseopts zstyle
  arch b2sum base32 base64 basename cat chgrp chmod chown chroot cksum comm cp csplit cut date dd df dir dircolors dirname
  du env expand expr factor fmt fold groups head id install join link ln logname ls md5sum mkdir mkfifo mknod mktemp mv nice
  nl nohup nproc numfmt od paste pr printenv readlink realpath rm rmdir seq sha1sum sha256sum sha512sum shred shuf sleep
  sort split stat stdbuf stty sum sync tac tail tee timeout touch tr truncate tsort tty uname unexpand uniq unlink wc who
  whoami yes sh bash awk sed grep egrep fgrep find xargs diff cmp tar gzip gunzip zcat getent ldd ldconfig locale iconv
  getconf mount umount su which`);

/** Those of other systems, and those that tell which system this is. */
const ELSEWHERE = wordSet(`
  open pbcopy pbpaste osascript sw_vers defaults launchctl security say brew port xcrun xcode-select codesign diskutil
  cmd start explorer rundll32 powershell pwsh cls clip reg taskkill tasklist wmic cygpath wslpath gsed gawk-w64 ggrep gdate
  gls greadlink gstat gfind md5 apt apt-get apt-cache dpkg dpkg-query rpm dnf yum zypper pacman apk emerge xbps-install pkg nix
  nix-env snap flatpak pip pip3 pipx systemctl journalctl loginctl service rc-service update-rc.d chkconfig`);

/** A program uses these where the user has chosen them. */
const CHOSEN = wordSet(`
  sudo doas pkexec vi vim nvim nano emacs code editor less more pager man xdg-open sensible-browser firefox chromium
  google-chrome xterm tmux screen zsh fish docker podman kubectl go cargo rustc npm yarn gcc cc clang gdb strace valgrind
  xclip xsel wl-copy wl-paste notify-send nvidia-smi hg svn bzr`);

/** `word` is a command as the code names it. */
export function commandSighted(word: string, weight: Weight): Sighting[] {
  const name = word.replace(/^(\/usr(\/local)?)?\/s?bin\//, '');
  if (!/^[a-z\d][\w.+-]+$/i.test(name) || /\.exe$/.test(name) || EVERYWHERE.has(name) || ELSEWHERE.has(name)) return [];
  const isChosen = CHOSEN.has(name) && (weight === 'possible' || (weight === 'usual' && /^(sudo|doas)$/.test(name)));
  return sighted('command', [name], isChosen ? 'remote' : weight, weight !== 'certain');
}

const FIRST_WORD = String.raw`\s{0,40}\(?\s{0,40}["'\`]([\w/.+-]{2,60})["'\` ]`;

/** In Go, Rust, C, JavaScript, Perl and Ruby. */
const STARTS = new RegExp(
  String.raw`(?:\bexec\.Command|\bexec\.CommandContext\([\w.()]{1,40},|\bCommand::new|(?<![\w.>])(?:system|popen|exec[lv]p)|\b(?:spawn|execFile|execa)(?:Sync)?|\bexecSync|(?<![\w.])exec)${FIRST_WORD}`,
  'g',
);
/** A command line as an array. Its option tells it from a list of words. */
const PREPARES =
  /\b\w{0,20}(?:arg[sv]|cmd|command)(?:\[\d{0,3}\])? ?:?= ?(?:\[\]string)?[{[]\s{0,40}"([a-z][\w.+-]{1,60})",\s{0,40}"-/g;
const SEEKS = new RegExp(
  String.raw`\b(?:LookPath|which|can_run|find_program_in_path|\w{1,20}_(?:executable|program))${FIRST_WORD}`,
  'g',
);

/** For a language whose blocks are not read. The lines before a call may show that it is for another system. */
export function startedIn(text: string): Sighting[] {
  const code = text.replace(/^[ \t]*(\/\/|\*|# ).*/gm, '');
  const started = [...code.matchAll(STARTS), ...code.matchAll(PREPARES)].filter(({ index }) => {
    // clap has a Command too.
    if (code.startsWith('Command::', index) && /\bclap\b/.test(code) && !code.includes('process::')) return false;
    if (/^[^;]{0,200}?\.(about|version|author|subcommand\w*|arg\(\s*(Arg|arg!))/.test(code.slice(index, index + 300)))
      return false;
    const before = code.slice(Math.max(0, index - 200), index).split('\n');
    const telling = before
      .slice(-4)
      .findLast((line) => /linux|unix|default:|else/i.test(line) || OTHER_SYSTEM.test(line));
    return !telling || /linux|unix|not\(|!=/i.test(telling) || !OTHER_SYSTEM.test(telling);
  });
  return [
    ...started.flatMap(([, word]) => commandSighted(word!, 'possible')),
    ...captures(code, SEEKS).flatMap((word) => commandSighted(word, 'guarded')),
  ];
}

/** Where the branches are not known, more commands than this are a choice. */
const MOST_STARTED = 3;

/** For one script's. */
export function unlessMany(started: Sighting[]): Sighting[] {
  const possible = new Set(started.filter(({ weight }) => weight === 'possible').map(({ need }) => need));
  return possible.size > MOST_STARTED ? started.map((one) => ({ ...one, weight: 'remote' })) : started;
}

const COMPILED = /\.(go|rs|c|cc|cpp|vala)$/;
const NOT_SHIPPED = /(^|[/_-])(tests?|testutils?|testdata|e2e|xtask|tools?|scripts?|hack|gen|magefiles?|build)[/_.]/;

/** No more files are read. */
const MOST_FILES = 3000;

/** The words with which a README lists what the program must have. */
function requiredIn(readme: string): Set<string> {
  const sections = readme
    .slice(0, 1 << 17)
    .toLowerCase()
    .split(/^#+ /m);
  const lines = sections
    .filter((text) => /^(?!.*(build|develop|compil|test|option)).*(requirements|dependencies|run-?time)/.test(text))
    .flatMap((text) => text.split(/^.*optional.*:$/m)[0]!.split('\n'))
    .filter((line) => /^\s*[-*] /.test(line) && !/optional|recommend|\b(or|for|if)\b/.test(line));
  return new Set(lines.join(' ').split(/[^\w+-]+/));
}

/** What a compiled program starts shows only in its source. */
export function startedBySource(source: SourceView): RunWant[] {
  const files = source
    .matching(COMPILED)
    .filter((path) => !ASIDE.test(path) && !NOT_SHIPPED.test(path) && !OTHER_SYSTEM.test(path));
  const own = new Set(
    files.flatMap((path) =>
      path
        .replace(COMPILED, '')
        .split('/')
        .slice(-2)
        .filter(() => /(^|\/)(cmd|bin)\//.test(path)),
    ),
  );
  const sightings = files.slice(0, MOST_FILES).flatMap((from) => {
    const [code = ''] = source.text(from).split(/^(?:#\[cfg\(test\)\]\s*mod |\/\/go:build ignore)/m);
    return startedIn(code).map((one) => ({ ...one, from }));
  });
  const required = requiredIn(source.text(source.matching(/^readme(\.md)?$/i)[0] ?? ''));
  const weighed = sightings.flatMap((one) => {
    const [, name] = partsOf(one.need);
    return own.has(name) ? [] : { ...one, weight: required.has(name) ? 'certain' : one.weight };
  });
  return wantsFrom(weighed, MOST_STARTED);
}
