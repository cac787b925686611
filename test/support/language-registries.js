// One server on loopback that is a registry for Cargo, Go, npm and pip, and a user whose settings name it.
import { execFileSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { scratch, writeFiles } from './harness.js';
import { serve } from './loopback.js';

const hash = (kind, bytes, encoding = 'hex') => createHash(kind).update(bytes).digest(encoding);

export function tarball(top, files) {
  const folder = scratch('archive');
  writeFiles(files, `${folder}/${top}`);
  return execFileSync('tar', ['-cz', '--owner=1000', '--group=100', '-C', folder, top]);
}

/** Without compression. */
function zip(files) {
  const numbers = (...pairs) =>
    Buffer.concat(pairs.map(([size, value]) => Buffer.from(Uint32Array.of(value).buffer).subarray(0, size)));
  const [bodies, index] = [[], []];
  for (const [name, content] of Object.entries(files).map((pair) => pair.map((text) => Buffer.from(text)))) {
    const sizes = [crc32(content), content.length, content.length].map((value) => [4, value]);
    const head = numbers([2, 20], [4, 0], [2, 0], [2, 33], ...sizes, [2, name.length], [2, 0]);
    const offset = Buffer.concat(bodies).length;
    index.push(numbers([4, 0x02014b50], [2, 20]), head, numbers([4, 0], [2, 0], [4, 0], [4, offset]), name);
    bodies.push(numbers([4, 0x04034b50]), head, name, content);
  }
  const [body, list, count] = [Buffer.concat(bodies), Buffer.concat(index), Object.keys(files).length];
  const end = numbers([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, list.length], [4, body.length], [2, 0]);
  return Buffer.concat([body, list, end]);
}

/** Go's hash of a module's files. */
function goSum(files) {
  const lines = Object.keys(files)
    .sort()
    .map((name) => `${hash('sha256', files[name])}  ${name}\n`);
  return `h1:${hash('sha256', lines.join(''), 'base64')}`;
}

function homeFor(host, token) {
  const [url, withToken] = [`http://${host}`, `http://user:${token}@${host}`];
  return writeFiles({
    '.cargo/config.toml': `[build]\nrustc-wrapper = "absent"\n[source.crates-io]\nreplace-with = "own"\n[registries.own]\nindex = "sparse+${url}/cargo/"\n`,
    '.cargo/credentials.toml': `[registries.own]\ntoken = "${token}"\n`,
    '.config/go/env': `GOPROXY=${url}/go\nGOSUMDB=off\nGOOS=windows\n`,
    '.npmrc': `registry=${url}/npm/\n//${host}/npm/:_authToken=\${OWN_TOKEN}\nfetch-retries=0\n`,
    '.config/pip/pip.conf': `[global]\nindex-url = ${withToken}/pypi\nretries = 0\nrequire-virtualenv = true\n`,
  });
}

/**
 * Each function publishes a package that no other run has, and returns its sum. `take` empties the list of downloads.
 * `heard` has every request's path and login. One that is `open` wants no login.
 */
export async function languageRegistries({ open = false } = {}) {
  const token = `secret${randomBytes(8).toString('hex')}`;
  const nonce = randomBytes(8).toString('hex');
  const [files, downloads, heard] = [new Map(), [], []];
  const { host, stop } = await serve((request, response) => {
    const path = decodeURIComponent(request.url);
    const { authorization = '' } = request.headers;
    heard.push(`${path} ${authorization.replace(/^Basic (.*)/, (_, login) => atob(login))}`.trim());
    // Go sends no credentials without TLS.
    const isKnown =
      open || path.startsWith('/go/') || [token, btoa(`user:${token}`)].some((one) => authorization.includes(one));
    const status = !isKnown ? 401 : files.has(path) ? 200 : 404;
    if (status === 200 && /\.(crate|zip|tgz|whl|tar\.gz)$/.test(path))
      downloads.push(path.replace(/^\/\w+\/|@v\/|.*\/-\//g, ''));
    const type = path.endsWith('/') ? 'text/html' : path.startsWith('/npm/') ? 'application/json' : 'text/plain';
    response.writeHead(status, { 'content-type': type }).end(status === 200 ? files.get(path) : '{}');
  });
  const append = (path, text) => files.set(path, (files.get(path) ?? '') + text);
  files.set(
    '/cargo/config.json',
    JSON.stringify({ dl: `http://${host}/cargo/{crate}-{version}.crate`, 'auth-required': !open }),
  );
  const home = homeFor(host, token);

  return {
    token,
    host,
    home,
    files,
    heard,
    stop,
    env: {
      HOME: home,
      XDG_CONFIG_HOME: '',
      SUDO_USER: '',
      CARGO_HOME: '',
      OWN_TOKEN: token,
      PIP_FIND_LINKS: '',
      PIP_INDEX_URL: undefined,
      GOPROXY: '',
      npm_config_registry: '',
      npm_config_userconfig: '',
    },
    take: () => downloads.splice(0).sort(),

    crate(name, version, content, more = '') {
      const manifest = `# ${nonce}\n[package]\nname = "${name}"\nversion = "${version}"\n${more}`;
      const bytes = tarball(`${name}-${version}`, { 'Cargo.toml': manifest, ...content });
      const line = { name, vers: version, deps: [], features: {}, yanked: false, cksum: hash('sha256', bytes) };
      files.set(`/cargo/${name}-${version}.crate`, bytes);
      append(`/cargo/${name.slice(0, 2)}/${name.slice(2, 4)}/${name}`, `${JSON.stringify(line)}\n`);
      return line.cksum;
    },

    /** Returns its lines of a go.sum. */
    module(name, version, content) {
      const mod = content['go.mod'] ?? `// ${nonce}\nmodule ${name}\n`;
      const all = Object.fromEntries(
        Object.entries({ 'go.mod': mod, ...content }).map(([path, text]) => [`${name}@${version}/${path}`, text]),
      );
      const place = `/go/${name.replace(/[A-Z]/g, (letter) => `!${letter.toLowerCase()}`)}/@v`;
      files.set(`${place}/${version}.zip`, zip(all)).set(`${place}/${version}.mod`, mod);
      files.set(`${place}/${version}.info`, JSON.stringify({ Version: version }));
      append(`${place}/list`, `${version}\n`);
      return `${name} ${version} ${goSum(all)}\n${name} ${version}/go.mod ${goSum({ 'go.mod': mod })}\n`;
    },

    npm(name, version, content, more = {}) {
      const manifest = { name, version, description: nonce, ...more };
      const bytes = tarball('package', { 'package.json': JSON.stringify(manifest), ...content });
      const path = `/npm/${name}/-/${name.replace(/.*\//, '')}-${version}.tgz`;
      const dist = { tarball: `http://${host}${path}`, integrity: `sha512-${hash('sha512', bytes, 'base64')}` };
      const versions = { ...JSON.parse(files.get(`/npm/${name}`) ?? '{}').versions, [version]: { ...manifest, dist } };
      files.set(path, bytes).set(`/npm/${name}`, JSON.stringify({ name, versions, 'dist-tags': { latest: version } }));
      return dist.integrity;
    },

    /** `name` is of the file. */
    python(project, name, bytes) {
      files.set(`/pypi/${name}`, bytes);
      append(`/pypi/${project}/`, `<a href="../${name}#sha256=${hash('sha256', bytes)}">${name}</a>\n`);
      return hash('sha256', bytes);
    },

    wheel(name, version, content, more = '') {
      const info = `${name}-${version}.dist-info`;
      const all = {
        ...content,
        [`${info}/METADATA`]: `Metadata-Version: 2.1\nName: ${name}\nVersion: ${version}\nSummary: ${nonce}\n${more}`,
        [`${info}/WHEEL`]: 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
        [`${info}/RECORD`]: '',
      };
      return this.python(name, `${name}-${version}-py3-none-any.whl`, zip(all));
    },
  };
}
