// Rewrites the project in the current folder, so that its client finds every package on loopback.
// Arguments: the file that says how, the registry's address, and `production` to leave out what only a build needs.
const { createHash } = require('crypto');
const fs = require('fs');
const http = require('http');

const [file, registry = '', purpose] = process.argv.slice(2);
const { files, folders, specs } = JSON.parse(fs.readFileSync(file, 'utf8'));

const origin = registry.replace(/\/$/, '');

const sumOf = (address) =>
  new Promise((resolve) => {
    const hash = createHash('sha512');
    http.get(address, (reply) =>
      reply.on('data', (bytes) => hash.update(bytes)).on('end', () => resolve(`sha512-${hash.digest('base64')}`)),
    );
  });

async function write(path, text) {
  let local = text.replace(/http(:\/\/|%3A%2F%2F)downloads\.invalid/g, (_, slashes) =>
    slashes === '://' ? origin : encodeURIComponent(origin),
  );
  for (const [words, address] of local.matchAll(/sum-of-(http:\S+\.tgz)/g))
    local = local.replace(words, await sumOf(address));
  // It may be a link.
  if (fs.existsSync(path)) fs.unlinkSync(path);
  fs.writeFileSync(path, local);
}

for (const [path, text] of Object.entries(files)) write(path, text);
for (const path of folders.map((folder) => `${folder}package.json`)) {
  const manifest = JSON.parse(fs.readFileSync(path, 'utf8').trim());
  const before = JSON.stringify(manifest);
  if (purpose === 'production') delete manifest.devDependencies;
  for (const kind of ['dependencies', 'devDependencies', 'optionalDependencies', 'overrides', 'resolutions'])
    for (const [name, spec] of Object.entries(manifest[kind] || {}))
      if (typeof specs[spec] === 'string') manifest[kind][name] = specs[spec];
  if (JSON.stringify(manifest) !== before) write(path, JSON.stringify(manifest, null, 2));
}
