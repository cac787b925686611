// For `node -e`, inside a namespace: mounts each path a second time, with its owners moved into a range of ids.
// Arguments: the FFI library, and JSON with the range, the file to keep a user namespace of it in, and the mounts.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { getSystemErrorName } = require('node:util');
const koffi = require(process.argv[1]);

const { first, count, users, mounts } = JSON.parse(process.argv[2]);
const libc = koffi.load('libc.so.6');
const syscall = libc.func('syscall', 'long', ['long', '...']);
const [OPEN_TREE, MOVE_MOUNT, MOUNT_SETATTR] = [428, 429, 442];
const [AT_FDCWD, CLONE, FROM_DESCRIPTOR, EMPTY_PATH, RECURSIVE, IDMAP] = [-100, 1, 4, 0x1000, 0x8000, 0x100000];

function call(number, ...args) {
  const typed = args.flatMap((arg) => [{ number: 'long', string: 'str' }[typeof arg] ?? 'void *', arg]);
  const result = syscall(number, ...typed);
  if (result < 0) throw new Error(getSystemErrorName(-koffi.errno()));
  return result;
}

async function userNamespace(map) {
  const holder = spawn('unshare', ['--user', 'cat'], { stdio: ['pipe', 'pipe', 'inherit'] });
  holder.on('exit', (status) => status === 0 || process.exit(1));
  holder.stdin.on('error', () => {}).write('\n');
  await once(holder.stdout, 'data');
  for (const kind of ['uid', 'gid']) fs.writeFileSync(`/proc/${holder.pid}/${kind}_map`, map);
  const fd = fs.openSync(`/proc/${holder.pid}/ns/user`);
  holder.stdin.end();
  return fd;
}

const attach = (tree, target) => call(MOVE_MOUNT, tree, '', AT_FDCWD, target, FROM_DESCRIPTOR);

async function main() {
  const range = `0 ${first} ${count}\n`;
  // OverlayFS writes as the host's root, which therefore needs an id on the mounts. No process may have that one.
  const [forJobs, forMounts] = await Promise.all([userNamespace(range), userNamespace(`${range}${count} 0 1\n`)]);
  attach(call(OPEN_TREE, forJobs, '', CLONE | EMPTY_PATH), users);
  const attributes = new BigUint64Array([IDMAP, 0, 0, forMounts].map(BigInt));
  for (const { path, target, whole, optional } of mounts) {
    const depth = whole ? RECURSIVE : 0;
    const tree = call(OPEN_TREE, AT_FDCWD, path, CLONE | depth);
    try {
      call(MOUNT_SETATTR, tree, '', EMPTY_PATH | depth, attributes, attributes.byteLength);
    } catch (error) {
      if (!optional) throw new Error(`${path} cannot be ID-mapped (${error.message})`);
    }
    attach(tree, target);
  }
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
