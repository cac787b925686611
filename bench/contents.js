// Compares the packages in two folders: their files, modes, owners, contents, fields and scripts. It needs dpkg-deb, rpm and tar.
//
//   node bench/contents.js BEFORE AFTER
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

const run = (program, ...args) => execFileSync(program, args, { encoding: 'utf8', maxBuffer: 1 << 28 });

const RPM_TAGS = 'NAME EPOCH VERSION RELEASE ARCH SUMMARY LICENSE URL VENDOR PACKAGER DESCRIPTION'.split(' ');
const RPM_LISTS = ['REQUIRENEVRS', 'PROVIDENEVRS', 'CONFLICTNEVRS', 'OBSOLETENEVRS'];

/** Each unpacks a package into a folder, and returns the lines that its files do not tell. */
const FORMATS = {
  deb: (file, folder) => run('dpkg-deb', '--raw-extract', file, folder),
  rpm(file, folder) {
    run('sh', '-c', 'rpm2archive - < "$1" | tar -xzp -C "$2"', 'sh', file, folder);
    const format = [
      ...RPM_TAGS.map((tag) => `${tag} %{${tag}}\n`),
      ...RPM_LISTS.map((tag) => `[${tag} %{${tag}}\n]`),
      '[%{FILENAMES} %{FILEUSERNAME} %{FILEFLAGS:fflags}\n]',
    ];
    return run('rpm', '--query', '--nosignature', '--package', '--queryformat', format.join(''), '--scripts', file);
  },
  tar: (file, folder) => run('tar', '-xpf', file, '-C', folder),
};

/** What follows from the rest, or tells of the build. */
const DERIVED = /^(DEBIAN\/md5sums|\.MTREE|\.BUILDINFO)$|: (Installed-Size:|size =|builddate =|#)/;

function linesOf(file) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'mplayer-contents-'));
  const lines = FORMATS[/\.(deb|rpm|tar)(\.\w+)?$/.exec(file)[1]](file, folder).split('\n');
  for (const row of run('find', folder, '-mindepth', '1', '-printf', '%P\\t%M %U:%G %l\\n')
    .split('\n')
    .filter(Boolean)) {
    const [path, facts] = row.split('\t');
    if (DERIVED.test(path)) continue;
    const bytes = facts.startsWith('-') ? fs.readFileSync(join(folder, path)) : undefined;
    const sum =
      bytes &&
      createHash('sha256')
        .update(path.endsWith('.gz') ? gunzipSync(bytes) : bytes)
        .digest('hex');
    if (bytes && /^(DEBIAN\/|\.[A-Z]+$)/.test(path))
      lines.push(...`${bytes}`.split('\n').map((line) => `${path}: ${line}`));
    else lines.push(`${path} ${facts}${sum?.slice(0, 8) ?? ''}`);
  }
  fs.rmSync(folder, { recursive: true });
  return lines.filter((line) => line && !DERIVED.test(line));
}

const folders = process.argv.slice(2);
const [before, after] = folders.map((folder) =>
  fs.readdirSync(folder, { recursive: true }).filter((path) => /\.(deb|rpm|pkg\.tar\.\w+)$/.test(path)),
);
const all = [...new Set([...before, ...after])].sort();
let same = 0;
for (const path of all) {
  if (!before.includes(path) || !after.includes(path)) {
    console.log(`${path}: only ${before.includes(path) ? 'before' : 'after'}`);
    continue;
  }
  const [old, fresh] = folders.map((folder) => new Set(linesOf(join(folder, path))));
  const only = (sign, some, others) => [...some].filter((line) => !others.has(line)).map((line) => `  ${sign} ${line}`);
  const differences = [...only('-', old, fresh), ...only('+', fresh, old)];
  if (differences.length > 0) console.log([path, ...differences].join('\n'));
  else same++;
}
console.log(`${same} of ${all.length} packages are the same.`);
