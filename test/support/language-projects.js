// For each language, one small application in the same terms. It prints a word of its own, and one from each dependency.
//
//   publish(name, version)   puts a library in the registry, and returns what a lock file needs of it
//   files(libraries, word)   the project that has them
//   says(folder)             runs the command among a package's unpacked files
import fs from 'node:fs';
import { join } from 'node:path';
import { run } from './harness.js';
import { MIT } from './unpackaged.js';

const lines = (items, text) => items.map(text).join('');
const COMMON = {
  LICENSE: MIT,
  'README.md': '# chorus\n\nChorus is a program that sings what its libraries tell it.\n',
};
const native = (folder) => run(join(folder, 'usr/bin/chorus'));

/** `source` is what a lock file calls the usual registry. */
const cargo = (registry, source) => ({
  lockFile: 'Cargo.lock',
  download: (name, version) => `${name}-${version}.crate`,
  purl: 'pkg:cargo/alto@1.1.0',
  reason: 'alto 1.0.0 → 1.1.0',
  publish: (name, version) => ({
    name,
    version,
    sum: registry.crate(name, version, { 'src/lib.rs': `pub fn word() -> String { "${name}${version}".into() }\n` }),
  }),
  damage: (one) => ({ ...one, sum: one.sum.replace(/^./, (digit) => (digit === '0' ? '1' : '0')) }),
  files: (libraries, word) => ({
    ...COMMON,
    'Cargo.toml': `[package]\nname = "chorus"\nversion = "1.0.0"\nedition = "2021"\n[dependencies]\nown = { path = "own" }\n${lines(libraries, ({ name }) => `${name} = "1"\n`)}`,
    'own/Cargo.toml': '[package]\nname = "own"\nversion = "1.0.0"\n',
    'own/src/lib.rs': `pub const WORD: &str = "${word}";\n`,
    'src/main.rs': `fn main() { print!("{}", own::WORD); ${lines(libraries, ({ name }) => `print!(" {}", ${name}::word());`)} }\n`,
    'Cargo.lock': `version = 3\n${[
      ...libraries.map(
        ({ name, version, sum }) =>
          `name = "${name}"\nversion = "${version}"\nsource = "${source}"\nchecksum = "${sum}"\n`,
      ),
      `name = "chorus"\nversion = "1.0.0"\ndependencies = [\n${lines(libraries, ({ name }) => ` "${name}",\n`)} "own",\n]\n`,
      'name = "own"\nversion = "1.0.0"\n',
    ]
      .sort()
      .map((entry) => `\n[[package]]\n${entry}`)
      .join('')}`,
  }),
  commands: 'cargo build --release --locked && install -D target/release/chorus $(DESTDIR)/usr/bin/chorus',
  says: native,
});

const go = (registry) => ({
  lockFile: 'go.sum',
  download: (name, version) => `example.org/!choir/${name}/v${version}.zip`,
  purl: 'pkg:golang/example.org/Choir/alto@v1.1.0',
  reason: 'example.org/Choir/alto v1.0.0 → v1.1.0',
  publish: (name, version) => ({
    name,
    version,
    sum: registry.module(`example.org/Choir/${name}`, `v${version}`, {
      'word.go': `package ${name}\n\nfunc Word() string { return "${name}${version}" }\n`,
    }),
  }),
  damage: (one) => ({ ...one, sum: one.sum.replace(/h1:./, (start) => (start === 'h1:A' ? 'h1:B' : 'h1:A')) }),
  files: (libraries, word) => ({
    ...COMMON,
    'go.mod': `module example.org/chorus/v2\n\ngo 1.19\n${lines(libraries, ({ name, version }) => `\nrequire example.org/Choir/${name} v${version}\n`)}`,
    'go.sum': lines(libraries, ({ sum }) => sum),
    'own/own.go': `package own\n\nconst Word = "${word}"\n`,
    'cmd/chorus/main.go': `package main\n\nimport (\n"example.org/chorus/v2/own"\n${lines(libraries, ({ name }) => `"example.org/Choir/${name}"\n`)}"os"\n)\n\nfunc main() { os.Stdout.WriteString(own.Word${lines(libraries, ({ name }) => ` + " " + ${name}.Word()`)}) }\n`,
    'examples/hum/main.go': 'package main\n\nfunc main() {}\n',
  }),
  commands: 'go build -o $(DESTDIR)/usr/bin/chorus ./cmd/chorus',
  says: native,
});

const node = (registry) => {
  const integrity = registry.npm(
    '@choir/shout',
    '1.0.0',
    { 'shout.js': '#!/usr/bin/env node\nrequire("fs").copyFileSync(...process.argv.slice(2))\n' },
    { bin: { shout: 'shout.js' } },
  );
  const ranges = (libraries) => ({
    dependencies: Object.fromEntries(libraries.map(({ name }) => [name, '^1.0.0'])),
    devDependencies: { '@choir/shout': '1.0.0' },
  });
  return {
    lockFile: 'package-lock.json',
    download: (name, version) => `${name}-${version}.tgz`,
    purl: 'pkg:npm/alto@1.1.0',
    reason: 'alto 1.0.0 → 1.1.0',
    publish: (name, version) => ({
      name,
      version,
      sum: registry.npm(name, version, { 'index.js': `module.exports = "${name}${version}";\n` }),
    }),
    damage: (one) => ({ ...one, sum: one.sum.replace(/-./, (start) => (start === '-A' ? '-B' : '-A')) }),
    files: (libraries, word) => ({
      ...COMMON,
      '.gitignore': 'built\n',
      'package.json': JSON.stringify({
        name: 'chorus',
        version: '1.0.0',
        bin: 'built/main.js',
        engines: { node: '>=18' },
        scripts: { build: 'mkdir built && shout main.in built/main.js', prepare: 'husky' },
        ...ranges(libraries),
      }),
      'main.in': `#!/usr/bin/env node\nprocess.stdout.write("${word}"${lines(libraries, ({ name }) => ` + " " + require("${name}")`)});\n`,
      'package-lock.json': JSON.stringify({
        lockfileVersion: 3,
        packages: {
          '': { name: 'chorus', ...ranges(libraries) },
          'node_modules/@choir/shout': { version: '1.0.0', integrity, dev: true, bin: { shout: 'shout.js' } },
          ...Object.fromEntries(
            libraries.map(({ name, version, sum }) => [`node_modules/${name}`, { version, integrity: sum }]),
          ),
        },
      }),
    }),
    commands:
      'npm ci --ignore-scripts && npm run build && mkdir -p $(DESTDIR)/usr/bin $(DESTDIR)/usr/lib/chorus && cp -r built node_modules package.json $(DESTDIR)/usr/lib/chorus && ln -s ../lib/chorus/built/main.js $(DESTDIR)/usr/bin/chorus',
    says: (folder) => run(process.execPath, [join(folder, 'usr/bin/chorus')]),
  };
};

/** A back end that packs the folder's modules, with what `[project]` says. */
const BACK_END = `import glob, os, tomllib, zipfile
def build_wheel(folder, *_, **__):
    project = tomllib.load(open('pyproject.toml', 'rb'))['project']
    stem = project['name'] + '-' + project['version']
    with zipfile.ZipFile(os.path.join(folder, stem + '-py3-none-any.whl'), 'w') as wheel:
        for path in sorted(glob.glob('*.py')):
            wheel.writestr(path, open(path).read())
        needs = ''.join('Requires-Dist: %s\\n' % one for one in project.get('dependencies', []))
        wheel.writestr(stem + '.dist-info/METADATA', 'Metadata-Version: 2.1\\nName: %(name)s\\nVersion: %(version)s\\nSummary: sings\\n' % project + needs)
        wheel.writestr(stem + '.dist-info/WHEEL', 'Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n')
        wheel.writestr(stem + '.dist-info/entry_points.txt', '[console_scripts]\\n' + ''.join('%s = %s\\n' % one for one in project.get('scripts', {}).items()))
        wheel.writestr(stem + '.dist-info/RECORD', '')
    return stem + '-py3-none-any.whl'
`;

export const pyproject = (name, more = '') =>
  `[build-system]\nrequires = ["packer"]\nbuild-backend = "packer"\n[project]\nname = "${name}"\nversion = "1.0.0"\n${more}`;

const python = (registry) => {
  registry.wheel('packer', '1.0', { 'packer.py': BACK_END });
  return {
    lockFile: 'uv.lock',
    download: (name, version) => `${name}-${version}-py3-none-any.whl`,
    purl: 'pkg:pypi/alto@1.1.0',
    reason: 'alto 1.0.0 → 1.1.0',
    publish: (name, version) => ({
      name,
      version,
      sum: registry.wheel(name, version, { [`${name}.py`]: `WORD = "${name}${version}"\n` }),
    }),
    damage: cargo().damage,
    files: (libraries, word) => ({
      ...COMMON,
      'mplayer.toml': '[build]\nbundle = true\n',
      'pyproject.toml': pyproject(
        'chorus',
        `dependencies = ${JSON.stringify(libraries.map(({ name }) => name))}\n[project.scripts]\nchorus = "chorus:main"\n`,
      ),
      'chorus.py': `${lines(libraries, ({ name }) => `import ${name}\n`)}WORD = "${word}"\ndef main(): print(WORD${lines(libraries, ({ name }) => `, ${name}.WORD`)})\n`,
      'uv.lock': `version = 1
[[package]]
name = "chorus"
version = "1.0.0"
source = { editable = "." }
dependencies = [${lines(libraries, ({ name }) => `{ name = "${name}" }, `)}{ name = "console", marker = "sys_platform == 'win32'" }]
dev-dependencies = { dev = [{ name = "console" }] }
${lines([...libraries, { name: 'console', version: '1', sum: '0'.repeat(64) }], ({ name, version, sum }) => `[[package]]\nname = "${name}"\nversion = "${version}"\nwheels = [{ hash = "sha256:${sum}" }]\n`)}`,
    }),
    /** Its Python is not the host's, so this reads the words. */
    async says(folder) {
      const lib = join(folder, 'usr/lib/chorus/environment/lib');
      const site = join(lib, fs.readdirSync(lib)[0], 'site-packages');
      const modules = fs.readdirSync(site).filter((name) => name.endsWith('.py') && name !== 'chorus.py');
      return ['chorus.py', ...modules]
        .map((name) => /WORD = "(.*)"/.exec(fs.readFileSync(join(site, name), 'utf8'))[1])
        .join(' ');
    },
  };
};

export const LANGUAGES = { cargo, go, node, python };
