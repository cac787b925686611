// Builds a project by its plan, and puts what npm would publish of it in a folder, with its production dependencies.
// Prints each command's name and its file, parted by NULs.
const { execFileSync, spawnSync } = require('child_process');
const fs = require('fs');
const { dirname, join } = require('path');

const [planFile, production, target, ...options] = process.argv.slice(2);
const { packages, commands, interpreter, client } = JSON.parse(fs.readFileSync(planFile, 'utf8'));

function fail(text) {
  console.error(`mplayer: ${text}`);
  process.exit(1);
}

function run({ folder, apart }, script) {
  // Yarn refuses a folder that is no member.
  const runner = apart ? 'npm' : client;
  const more =
    options.length > 0 && !script.endsWith('install') ? [...(runner === 'npm' ? ['--'] : []), ...options] : [];
  const [program, ...words] =
    script === 'node-gyp'
      ? ['npm', 'exec', '--offline', '--call', 'node-gyp rebuild']
      : [runner, 'run', script, ...more];
  const { status } = spawnSync(program, words, { cwd: folder || '.', stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status || 1);
}

/** The source has nothing that git ignores, so what it would ignore now is what the build has made. */
function published(folder) {
  const file = join(folder, 'package.json');
  const text = fs.readFileSync(file, 'utf8');
  const { files, main, bin, directories, man } = JSON.parse(text.trim());
  execFileSync('find', [
    folder || '.',
    '-name',
    'node_modules',
    '-prune',
    '-o',
    '-name',
    '.gitignore',
    '-exec',
    'rm',
    '{}',
    '+',
  ]);
  // Without its scripts, because some versions of npm run them whatever they are told.
  fs.writeFileSync(file, JSON.stringify({ name: 'application', version: '0.0.0', files, main, bin, directories, man }));
  const words = ['pack', '--dry-run', '--json', '--ignore-scripts', '--workspaces=false', '--prefix=.'];
  const [answer] = Object.values(JSON.parse(execFileSync('npm', words, { cwd: folder || '.', maxBuffer: 1 << 28 })));
  fs.writeFileSync(file, text);
  const isChore = (path) =>
    !files &&
    /^(\.|(tests?|__tests__|coverage)\/|mplayer\.toml$|(pnpm-lock|pnpm-workspace)\.yaml$|(yarn|bun)\.lock$)/.test(path);
  const isInner = (path) => packages.length > 1 && !files && inMember(folder, path);
  const addons = fs.existsSync(join(folder, 'build/Release')) ? fs.readdirSync(join(folder, 'build/Release')) : [];
  const paths = answer.files.map(({ path }) => path).filter((path) => !isChore(path) && !isInner(path));
  const isGyp = fs.existsSync(join(folder, 'build/config.gypi'));
  return [
    ...paths.filter((path) => !(isGyp && path.startsWith('build/'))),
    ...addons.filter((name) => name.endsWith('.node')).map((name) => `build/Release/${name}`),
  ];
}

/** Whether a file is that of another package, within this one's folder. */
function inMember(folder, path) {
  for (let way = dirname(path); way !== '.'; way = dirname(way)) {
    const file = join(folder, way, 'package.json');
    if (fs.existsSync(file) && /"name"\s*:/.test(fs.readFileSync(file, 'utf8'))) return true;
  }
  return false;
}

function copy(path) {
  fs.mkdirSync(dirname(join(target, path)), { recursive: true });
  fs.copyFileSync(path, join(target, path));
}

/** A command's text, with a first line that starts the package's Node. */
function startable(text) {
  if (!/^(#!|.ELF)/.test(text)) return `#!${interpreter || '/usr/bin/node'}\n${text}`;
  const [line, words] = /^#![ \t]*\S*\/(?:env[ \t]+(?:-S[ \t]*)?)?node(?:js)?(?=\s)([^\r\n]*)\r?/.exec(text) || [];
  if (!line || !interpreter) return text;
  return `#!${words.trim() ? '/usr/bin/env -S ' : ''}${interpreter}${words.trimEnd()}${text.slice(line.length)}`;
}

for (const one of packages) for (const script of one.scripts) run(one, script);
for (const { folder, published: fields } of packages.filter((one) => one.published)) {
  const file = join(folder, 'package.json');
  fs.writeFileSync(file, JSON.stringify({ ...JSON.parse(fs.readFileSync(file, 'utf8').trim()), ...fields }, null, 2));
}
fs.mkdirSync(target, { recursive: true });
for (const { folder } of packages) {
  for (const path of published(folder)) copy(join(folder, path));
  const modules = join(production, folder, 'node_modules');
  if (fs.existsSync(modules)) execFileSync('cp', ['-a', '--reflink=auto', modules, join(target, folder)]);
}
for (const [name, path] of Object.entries(commands)) {
  if (!fs.existsSync(path)) fail(`package.json has the command ${name}, but no build script has made its file ${path}`);
  copy(path);
  fs.chmodSync(join(target, path), 0o755);
  fs.writeFileSync(join(target, path), startable(fs.readFileSync(path, 'latin1')), 'latin1');
  process.stdout.write(`${name}\0${path}\0`);
}
