import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { execa } from 'execa';
import fc from 'fast-check';
import { pathIn } from '../../../../layers/tree/entry.ts';
import { measureTree, packTree } from '../../../../layers/tar/pack.ts';
import { collect } from '../../../../store/collect.ts';
import { Store } from '../../../../store/store.ts';
import { makeNode, setXattr } from '../../../../store/syscalls.ts';
import { run, scratch } from '../../../support/harness.js';
import { EPOCH, LISTING, layerFrom, newStore, shellIn, throughTar, writeTar } from '../../../support/trees.js';

const WITH_TIMES = `${LISTING}; find . -mindepth 1 -printf '%p %n %Ts\\n' | sort`;

async function byGnuTar(layer) {
  const folder = scratch('gnu');
  const options = ['--xattrs', '--xattrs-include=*', '--numeric-owner', '--delay-directory-restore'];
  await run('tar', ['-xpf', writeTar(layer), ...options, '-C', folder], { env: { LC_ALL: 'C' } });
  return { path: folder };
}

/** Both mplayer and GNU tar get the same tree back. */
async function assertRoundTrip(layer) {
  const expected = await shellIn(layer.path, WITH_TIMES);
  const copy = await throughTar(layer);
  assert.equal(await shellIn(copy.path, WITH_TIMES), expected);
  assert.equal(await shellIn((await byGnuTar(layer)).path, WITH_TIMES), expected);
  assert.equal((await measureTree(copy.path)).digest, (await measureTree(layer.path)).digest);
  return copy;
}

const UNUSUAL = `
echo a > capable; chown 7:7 capable; setcap cap_setuid+ep capable
echo b > acl; setfacl -m u:1234:r acl
mkdir inherits; echo plain > inherits/file; setfacl -d -m u:1234:rwx inherits
echo c > setuid; chown 5:5 setuid; chmod 6755 setuid
echo d > closed; chmod 0 closed
echo e > high; chown 1000000:1000001 high
mkfifo fifo; mknod null c 1 3; ln -s /nowhere link
echo f > one; ln one two; ln one inherits/three`;

test('capabilities, ACLs, setuid, mode 0, high ids, fifos, devices and hard links survive', async (t) => {
  const { path } = await assertRoundTrip(await layerFrom(await newStore(t), [], UNUSUAL));
  assert.equal(await shellIn(path, 'getcap capable'), 'capable cap_setuid=ep');
  assert.equal(await shellIn(path, 'stat -c "%a %u" setuid closed high'), '6755 5\n0 0\n644 1000000');
  assert.equal(await shellIn(path, 'stat -c %i one two inherits/three | sort -u | wc -l'), '1');
});

test('the digest is the hash of the tar, and is the same in every release', async (t) => {
  const layer = await layerFrom(await newStore(t), [], UNUSUAL);
  assert.equal(
    layer.digest,
    `sha256:${createHash('sha256')
      .update(fs.readFileSync(writeTar(layer)))
      .digest('hex')}`,
  );
  assert.equal(layer.digest, 'sha256:a91e62f309a7384145766ee0d1798c432a40990fff5b3eb5c6a4f31cc1fb6454');
});

test('long and multibyte names and targets, 0xFF and newlines survive, and gc removes them', async () => {
  const cache = scratch('cache');
  const script = `
    for n in 45 49 50 51 77 78 127; do
      name=$(printf 'é%.0s' $(seq $n)); mkdir "$name"; echo $n > "$name/abcde"; ln -s "$name/abcde" link$n
    done
    for n in 99 100 101 155 156 255; do name=$(printf 'x%.0s' $(seq $n)); echo > "$name"; ln "$name" z$n; done
    echo > $'\\xff'; mkdir $'new\\nline'; ln -s $'\\xff' $'new\\nline/\\xfe'`;
  let store = await Store.open(cache);
  await assertRoundTrip(await layerFrom(store, [], script));
  await store.close();
  store = await Store.open(cache);
  assert.equal((await collect(store)).removed.length, 1);
  await store.close();
  assert.deepEqual(fs.readdirSync(join(cache, 'mplayer/trees')), []);
});

test('GNU tar reads the size of a 9 GiB file', async () => {
  const path = scratch('sparse');
  await shellIn(path, 'truncate -s 9G big');
  const [header] = packTree(path);
  assert.match((await execa('tar', ['-tv'], { input: header, reject: false })).stdout, / 9663676416 .* big$/);
});

test('times after the epoch are clamped, and earlier ones are kept', async (t) => {
  const layer = await layerFrom(await newStore(t), [], 'touch new; touch -d @1234567.89 old');
  assert.equal(await shellIn(layer.path, 'stat -c %.2Y new old'), `${EPOCH}.00\n1234567.00`);
});

test('a real file named .wh.x is refused by name', async (t) => {
  await assert.rejects(layerFrom(await newStore(t), [], 'mkdir a; touch a/.wh.x'), /a\/\.wh\.x/);
});

const bytes = (options) =>
  fc.uint8Array({ size: 'max', ...options }).map((array) => Buffer.from(array).toString('latin1'));
const name = fc
  .oneof(bytes({ min: 1, minLength: 1, maxLength: 8 }), bytes({ min: 1, minLength: 90, maxLength: 200 }))
  .map((text) => `n${text.replaceAll('/', '_')}`);
const node = fc.record({
  name,
  type: fc.constantFrom('file', 'file', 'folder', 'symlink', 'fifo', 'link'),
  place: fc.nat(),
  content: bytes({ maxLength: 1100 }),
  mode: fc.nat(0o7777),
  uid: fc.oneof(fc.nat(10), fc.nat(2 ** 31 - 1)),
  mtime: fc.nat(EPOCH),
  xattr: fc.option(bytes({ maxLength: 20 })),
});

function plant(root, nodes) {
  const [folders, files, made] = [['.'], [], []];
  for (const [number, { name, type, place, content, ...facts }] of nodes.entries()) {
    const path = `${folders[place % folders.length]}/${name}${number}`;
    const file = pathIn(root, path);
    if (type === 'link' && files.length > 0) fs.linkSync(files[place % files.length], file);
    else if (type === 'folder') fs.mkdirSync(file);
    else if (type === 'symlink') fs.symlinkSync(Buffer.from(name, 'latin1'), file);
    else if (type === 'fifo') makeNode(file, fs.constants.S_IFIFO);
    else fs.writeFileSync(file, content, 'latin1');
    if (type === 'folder') folders.push(path);
    if (type === 'file') files.push(file);
    made.push({ file, type, ...facts });
  }
  for (const { file, type, mode, uid, mtime, xattr } of made) {
    fs.lchownSync(file, uid, uid >> 1);
    if (type !== 'symlink') fs.chmodSync(file, mode);
    if (xattr !== null && (type === 'file' || type === 'folder')) setXattr(file, 'user.test', xattr);
    fs.lutimesSync(file, mtime, mtime);
  }
}

test('any tree comes back from its tar', async () => {
  const property = fc.asyncProperty(fc.array(node, { maxLength: 15, size: 'max' }), async (nodes) => {
    const path = scratch('tree');
    plant(path, nodes);
    await assertRoundTrip({ path });
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});
