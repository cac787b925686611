// A module hook that makes a script's text its default export.
import fs from 'node:fs';

export function load(url, context, next) {
  const asText =
    context.importAttributes?.type === 'text' || /\.(sh|py|zsh|fish|guest\.cjs)$/.test(new URL(url).pathname);
  if (!asText) return next(url, context);
  const source = `export default ${JSON.stringify(fs.readFileSync(new URL(url), 'utf8'))};`;
  return { format: 'module', source, shortCircuit: true };
}
