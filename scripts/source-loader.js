// A module hook that compiles TypeScript, and makes a script's text its default export. Each test file has a process of
// its own, and tsx would add 0.4 s to the start of every one.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const require = createRequire(import.meta.url);
const COMPILE = {
  loader: 'ts',
  format: 'esm',
  target: `node${process.versions.node}`,
  sourcemap: 'inline',
  sourcesContent: false,
};

const asModule = (source) => ({ format: 'module', source, shortCircuit: true });

export async function load(url, context, next) {
  if (!url.startsWith('file:')) return next(url, context);
  const path = fileURLToPath(url);
  if (context.importAttributes?.type === 'text' || /\.(sh|py|pl|rb|java|gradle|zsh|fish|guest\.cjs)$/.test(path))
    return asModule(`export default ${JSON.stringify(fs.readFileSync(path, 'utf8'))};`);
  if (!path.endsWith('.ts')) return next(url, context);
  const { code } = await require('esbuild').transform(fs.readFileSync(path), { ...COMPILE, sourcefile: path });
  return asModule(code);
}
