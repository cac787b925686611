// How esbuild reads the program, and what it changes in the libraries, so that they work in a bundle and load sooner.
import fs from 'node:fs';
import { join } from 'node:path';

/** package.json pins the libraries that this is used on. */
function replaced(text, old, fresh) {
  if (!text.includes(old)) throw new Error(`A library no longer has ${old}. Adapt ${import.meta.filename}.`);
  return text.replace(old, () => fresh);
}

/** lmdb would look for its addon from the bundle's folder. */
function lmdbWithAddon(path) {
  const prebuilt = (kind) => `prebuiltAddon('lmdb', \`@lmdb/lmdb-linux-\${process.arch}/node.${kind}.glibc.node\`)`;
  const addon = `${prebuilt('abi${process.versions.modules}')} ?? ${prebuilt('napi')} ?? require('lmdb').nativeAddon`;
  let text = fs.readFileSync(path, 'utf8');
  text = replaced(text, "import loadNAPI from 'node-gyp-build-optional-packages';", '');
  text = replaced(text, "let dirName = dirname(fileURLToPath(import.meta.url)).replace(/dist$/, '');", '');
  text = replaced(text, 'loadNAPI(dirName)', addon);
  return `import { prebuiltAddon } from ${JSON.stringify(join(import.meta.dirname, '../store/addon.ts'))};\n${text}`;
}

/** lmdb's key decoder writes a function and evaluates it at each start, with names that bundling would change. */
function decoderWrittenOut(path) {
  const text = fs.readFileSync(path, 'utf8');
  const [writer] = /^function makeStringBuilder\(\) \{$.*?^\}$/ms.exec(text);
  return replaced(
    text,
    'eval(makeStringBuilder())',
    `${new Function('fromCharCode', `return (${writer})()`)(String.fromCharCode)};`,
  );
}

const libraries = {
  name: 'libraries',
  setup({ onLoad, onResolve }) {
    onResolve({ filter: /^lmdb$/ }, ({ kind }) => (kind === 'require-call' ? { external: true } : undefined));
    onLoad({ filter: /\/lmdb\/native\.js$/ }, ({ path }) => ({ contents: lmdbWithAddon(path) }));
    onLoad({ filter: /\/ordered-binary\/index\.js$/ }, ({ path }) => ({ contents: decoderWrittenOut(path) }));
    // The index is JSON, so lmdb's default encoder is never used.
    onLoad({ filter: /\/msgpackr\// }, () => ({ contents: 'export class Encoder {}' }));
    // A program for a container is text, as its shell scripts are.
    onLoad({ filter: /\.guest\.cjs$/ }, ({ path }) => ({ contents: fs.readFileSync(path), loader: 'text' }));
  },
};

/** The bundle must define `__url` as its own address. */
export const bundleOptions = (hashOfSource) => ({
  entryPoints: { main: 'src/main.ts' },
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  loader: {
    '.sh': 'text',
    '.py': 'text',
    '.pl': 'text',
    '.rb': 'text',
    '.java': 'text',
    '.gradle': 'text',
    '.zsh': 'text',
    '.fish': 'text',
  },
  external: ['yargs', 'bun:ffi'],
  define: { 'import.meta.url': '__url', MPLAYER_PROGRAM: JSON.stringify(hashOfSource) },
  plugins: [libraries],
  logLevel: 'warning',
});
