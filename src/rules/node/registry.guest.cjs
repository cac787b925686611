// Serves the downloads in a folder as a registry, on loopback, and writes its port to a file. A client then
// installs as it always does, whichever addresses the lock file has or lacks.
const { execFileSync } = require('child_process');
const { createHash } = require('crypto');
const fs = require('fs');
const http = require('http');

const [folder, portFile] = process.argv.slice(2);

function manifestIn(file) {
  const options = ['--wildcards', '--no-wildcards-match-slash', '--occurrence=1', '*/package.json'];
  return JSON.parse(String(execFileSync('tar', ['-xzOf', file, ...options], { maxBuffer: 1 << 26 })).trim());
}

function versionsOf(name, origin) {
  const versions = {};
  for (const file of fs.readdirSync(`${folder}/${name}`)) {
    const [path, version] = [`${folder}/${name}/${file}`, file.replace(/\.tgz$/, '')];
    const integrity = `sha512-${createHash('sha512').update(fs.readFileSync(path)).digest('base64')}`;
    const tarball = `${origin}/${name}/-/${name.replace(/.*\//, '')}-${version}.tgz`;
    versions[version] = { ...manifestIn(path), name, version, dist: { tarball, integrity } };
  }
  return { name, versions, 'dist-tags': { latest: Object.keys(versions).pop() } };
}

/** An address may have a mirror's folders before the name. */
function archiveAt(way) {
  const [, scope = '', name, file = ''] = /\/(@[^/]+\/)?([^/]+)\/-\/([^/]+)$/.exec(way) || [];
  const other = `${folder}/.other/${createHash('sha256').update(way).digest('hex')}.tgz`;
  return [other, `${folder}/${scope}${name}/${file.slice(`${name}-`.length)}`].find(
    (path) => fs.existsSync(path) && fs.statSync(path).isFile(),
  );
}

/** What mplayer has written into a lock file. The files of a commit are packed as they are asked for. */
function archiveOf(way) {
  const [, kind, name] = /^\/\.(other|commits)\/([0-9a-f]+)\.tgz$/.exec(way) || [];
  if (kind === 'commits') return execFileSync('tar', ['-czC', `${folder}/.commits`, name], { maxBuffer: 1 << 30 });
  const file = kind ? folder + way : archiveAt(way);
  return file && fs.readFileSync(file);
}

const server = http.createServer((request, response) => {
  const way = decodeURIComponent(request.url.replace(/\?.*/, ''));
  const [archive, name] = [archiveOf(way), way.slice(1)];
  if (archive) return response.end(archive);
  const known = /^(@[^/]+\/)?[^/.@][^/]*$/.test(name) && fs.existsSync(`${folder}/${name}`);
  response.writeHead(known ? 200 : 404, { 'content-type': 'application/json' });
  const origin = `http://${request.headers.host}`;
  response.end(JSON.stringify(known ? versionsOf(name, origin) : { error: `${name} is not in the lock file` }));
});
// A client that is busy unpacking comes back late.
server.keepAliveTimeout = 0;
server.on('listening', () => fs.writeFileSync(portFile, `${server.address().port}\n`));
// Yarn notes the addresses in what it installs. Only with --network can the port be taken.
server.once('error', () => server.listen(0, '127.0.0.1'));
server.listen(24873, '127.0.0.1');
