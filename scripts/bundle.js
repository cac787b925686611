// Bundles the program. A cached build is mostly start-up, and Node loads one CommonJS file quicker than many modules.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const outdir = process.argv[2] ?? 'dist';

/** Large libraries that a cached build does not need. Each gets a file of its own. */
const APART = ['execa', 'http-proxy-agent', 'https-proxy-agent', 'js-yaml', 'semver', 'smol-toml', 'tar-stream'];

const libraries = {
  name: 'libraries',
  setup({ onLoad, onResolve }) {
    onResolve({ filter: new RegExp(`^(${APART.join('|')})$`) }, ({ path, kind }) =>
      kind === 'entry-point' ? undefined : { path: `./${path}.js`, external: true },
    );
    // lmdb looks for its addon from its own folder. package.json pins it, so that the addon fits the bundled code.
    onLoad({ filter: /\/lmdb\/native\.js$/ }, ({ path }) => ({
      contents: fs.readFileSync(path, 'utf8').replace('import.meta.url', '__urlOf(require.resolve("lmdb"))'),
    }));
    // A program for a container is text, as its shell scripts are.
    onLoad({ filter: /\.guest\.cjs$/ }, ({ path }) => ({ contents: fs.readFileSync(path), loader: 'text' }));
    // The index is JSON, so lmdb's default encoder is never used.
    onLoad({ filter: /\/msgpackr\// }, () => ({ contents: 'export class Encoder {}' }));
  },
};

/** For src/engine/program.ts. */
function hashOfSource() {
  const hash = createHash('sha256');
  const paths = ['src', 'layers'].flatMap((top) =>
    fs.readdirSync(top, { recursive: true }).map((path) => join(top, path)),
  );
  for (const path of paths.sort()) if (fs.statSync(path).isFile()) hash.update(fs.readFileSync(path));
  return hash.digest('hex').slice(0, 12);
}

// V8 compares only a source's length with that of its compiled code, so none may outlast its bundle.
fs.mkdirSync(outdir, { recursive: true });
for (const name of fs.readdirSync(outdir)) if (/^v[\d.]+.*\.cache$/.test(name)) fs.rmSync(join(outdir, name));

await build({
  entryPoints: { program: 'src/main.ts', ...Object.fromEntries(APART.map((name) => [name, name])) },
  outdir,
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20.19',
  loader: { '.sh': 'text', '.py': 'text', '.zsh': 'text', '.fish': 'text' },
  // A module still runs only when it is first imported.
  supported: { 'dynamic-import': false },
  // ordered-binary, lmdb's key decoder, evaluates names that bundling would change.
  external: ['yargs', 'ordered-binary', 'bun:ffi'],
  define: { 'import.meta.url': '__url', MPLAYER_PROGRAM: JSON.stringify(hashOfSource()) },
  banner: { js: '"use strict"; const __urlOf = require("node:url").pathToFileURL, __url = __urlOf(__filename).href;' },
  plugins: [libraries],
  logOverride: { 'require-resolve-not-external': 'silent' },
  logLevel: 'warning',
});

const program = join(outdir, 'program.js');
// esbuild leaves other characters in comments and regular expressions. Node reads ASCII without decoding or copying it.
const escape = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
const ascii = fs.readFileSync(program, 'utf8').replace(/[\x80-\uffff]/g, escape);
fs.writeFileSync(program, `(function (require, __filename, __dirname) { ${ascii}})\n`);
// With a fixed seed, the same bundle gives the same bytes.
execFileSync(process.execPath, ['--random-seed=1', join(import.meta.dirname, 'precompile.js'), outdir]);
fs.copyFileSync(join(import.meta.dirname, 'start.cjs'), join(outdir, 'mplayer.js'));
fs.writeFileSync(join(outdir, 'package.json'), '{ "type": "commonjs" }\n');
