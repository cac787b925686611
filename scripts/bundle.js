// Bundles the program. A cached build is mostly start-up, so a command must read and decode only the code that it runs.
//
// esbuild splits the program at each import() into chunks. Node's own loader would take longer over each than it takes
// to run, so they become plain functions in one file, for start.cjs. Its first line says where each one is.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { bundleOptions } from './bundle-options.js';

const outdir = process.argv[2] ?? 'dist';

/** For src/engine/session.ts. */
function hashOfSource() {
  const hash = createHash('sha256');
  const paths = ['src', 'layers'].flatMap((top) =>
    fs.readdirSync(top, { recursive: true }).map((path) => join(top, path)),
  );
  for (const path of paths.sort()) if (fs.statSync(path).isFile()) hash.update(fs.readFileSync(path));
  return hash.digest('hex').slice(0, 12);
}

const { outputFiles } = await build({
  ...bundleOptions(hashOfSource()),
  outdir,
  write: false,
  splitting: true,
  format: 'esm',
  // A text's lines must not be taken for the chunk's own.
  supported: { 'template-literal': false },
});

// start.cjs runs the first.
outputFiles.sort((a, b) => Number(basename(b.path) === 'main.js') - Number(basename(a.path) === 'main.js'));
const names = outputFiles.map(({ path }) => `./${basename(path)}`);
const loading = (name) => (names.includes(name) ? `__chunk(${names.indexOf(name)})` : `require("${name}")`);

/** `clause` is what stands between `import` and `from`. */
function imports(clause, name) {
  const [, whole, parts] = /^(?:(?:\* as )?([\w$]+)(?:, )?)?(\{[^}]*\})?$/.exec(clause);
  // The default export of one of Node's own modules is the module.
  const named = names.includes(name) ? parts : parts?.replace(/\bdefault as [\w$]+/, `$& = ${loading(name)}`);
  const bindings = [whole, named?.replaceAll(' as ', ': ')].filter(Boolean);
  return bindings.map((pattern) => `var ${pattern} = ${loading(name)};`).join(' ');
}

/** An import becomes a copy, which is right because no chunks import each other and none assigns to an export. */
function asFunction(text) {
  const body = text
    .replace(/^import "([^"]+)";$/gm, (_, name) => `${loading(name)};`)
    .replace(/^import ([^;"]+) from "([^"]+)";$/gm, (_, clause, name) => imports(clause, name))
    .replace(/\bimport\("([^"]+)"\)/g, (_, name) => `Promise.resolve().then(() => ${loading(name)})`)
    .replace(/^export default (.*);$/m, 'return { default: $1 };')
    .replace(/^export (\{[^}]*\});$/m, (_, list) => `return ${list.replace(/([\w$]+) as ([\w$]+)/g, '$2: $1')};`);
  // esbuild leaves other characters in comments and regular expressions. Node reads ASCII without decoding it.
  const escape = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `(function (require, __chunk, __url) { "use strict"; ${body.replace(/[\x80-\uffff]/g, escape)}\n})\n`;
}

// V8 compares only a source's length with that of its compiled code, so none may outlast its bundle. A running
// command keeps the old files open, so they are not written over.
fs.mkdirSync(outdir, { recursive: true });
for (const name of fs.readdirSync(outdir))
  if (/^(v[\d.]+.*\.cache|program\.js)$/.test(name)) fs.rmSync(join(outdir, name));

const chunks = outputFiles.map(({ text }) => asFunction(text));
fs.writeFileSync(
  join(outdir, 'program.js'),
  `//${JSON.stringify(chunks.map(({ length }) => length))}\n${chunks.join('')}`,
);
// With a fixed seed, the same bundle gives the same bytes.
execFileSync(process.execPath, ['--random-seed=1', join(import.meta.dirname, 'precompile.js'), outdir]);
fs.copyFileSync(join(import.meta.dirname, 'start.cjs'), join(outdir, 'mplayer.js'));
fs.writeFileSync(join(outdir, 'package.json'), '{ "type": "commonjs" }\n');
