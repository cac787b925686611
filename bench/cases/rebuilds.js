// Rebuilds of tree, as a Debian source tree, and of htop's upstream tree, beside the peers.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { debianSource, upstreamSource } from '../../test/support/debian-source.js';
import { TEST_DIR, build, control, mplayer, scratch, writeFiles } from '../../test/support/harness.js';
import { interleave, ratio } from '../measure.js';
import { mplayerOn, timed } from '../mplayer.js';
import {
  BUILD_ENV,
  bootstrapTarball,
  buildah,
  cowbuilder,
  readyContainer,
  sbuild,
  sbuildWith,
  sourcePackage,
  tunedSbuild,
} from '../peers.js';

/** What mplayer's rule for autogen.sh and its package step do. */
const HTOP_CONFIGURE = 'NOCONFIGURE=1 ./autogen.sh && ./configure --prefix=/usr';
const HTOP_MAKE = [
  'make -j2',
  'make install DESTDIR=/install_root',
  'strip /install_root/usr/bin/htop',
  'mkdir /install_root/DEBIAN',
  'grep -v ^Build- debian/control > /install_root/DEBIAN/control',
  'dpkg-deb -Zxz --build /install_root /htop.deb',
].join(' && ');
const HTOP_COMMANDS = `${HTOP_CONFIGURE} && ${HTOP_MAKE}`;

const HTOP_CONTAINERFILE = [
  'RUN apt-get update && apt-get install -y --no-install-recommends autoconf automake libtool pkg-config libncurses-dev',
  'COPY . /project',
  `RUN cd /project && ${HTOP_COMMANDS}`,
];

/** The objects stay in a cache mount, and make is trusted with them. */
const HTOP_WITH_CACHE_MOUNT = [
  ...HTOP_CONTAINERFILE.slice(0, -1),
  `RUN --mount=type=cache,target=/objects cp -au /project/. /objects && cd /objects && { [ -e Makefile ] || { ${HTOP_CONFIGURE}; }; } && ${HTOP_MAKE}`,
];

/** One new line that changes the program, and that no store has seen. */
const edit = (file) => fs.appendFileSync(file, `const char edit_${Date.now()}[] = "edited";\n`);

async function htop() {
  const folder = await upstreamSource('htop', scratch('htop'));
  return writeFiles(
    { 'debian/control': control('htop', { Architecture: 'amd64', 'Build-Depends': 'libncurses-dev' }) },
    folder,
  );
}

async function tree() {
  const folder = await debianSource('tree', scratch('tree'));
  const downloads = join(TEST_DIR, 'sources/tree');
  for (const name of fs.readdirSync(downloads).filter((file) => file.includes('.orig.')))
    fs.copyFileSync(join(downloads, name), join(dirname(folder), name));
  return folder;
}

const keptRoot = async (folder) => (await build(folder, { args: ['--noclean'], env: BUILD_ENV })).root;

export async function unchanged(rounds) {
  const [htopFolder, treeFolder, bud] = [await htop(), await tree(), await buildah()];
  for (const folder of [htopFolder, treeFolder]) await build(folder, { env: BUILD_ENV });
  await bud(htopFolder, HTOP_CONTAINERFILE);
  const series = await interleave(rounds * 7, {
    'mplayer, htop': mplayerOn(htopFolder, 'cached'),
    'mplayer, tree': mplayerOn(treeFolder, 'cached'),
    'buildah, htop': () => bud(htopFolder, HTOP_CONTAINERFILE),
    'node -e 0': () => timed(process.execPath, ['-e', '0']),
  });
  return {
    title: 'Nothing changed',
    series,
    ratios: [
      ratio(series, 'mplayer, htop', 'buildah, htop', { atMost: 0.6 }),
      ratio(series, 'mplayer, htop', 'node -e 0', { atMost: 2 }),
    ],
  };
}

export async function editedHtop(rounds) {
  const [folder, bud] = [await htop(), await buildah()];
  edit(join(folder, 'Action.c'));
  const root = await keptRoot(folder);
  await build(folder, { args: ['--incremental'], env: BUILD_ENV });
  await build(folder, { args: ['--compiler-cache'], env: BUILD_ENV });
  await bud(folder, HTOP_WITH_CACHE_MOUNT);
  // The first continued build also runs once without a change.
  edit(join(folder, 'Action.c'));
  await build(folder, { args: ['--incremental'], env: BUILD_ENV });
  const contenders = {
    'mplayer --incremental': mplayerOn(folder, 'built', ['--incremental']),
    'the commands alone': readyContainer(root, folder, HTOP_COMMANDS),
    mplayer: mplayerOn(folder, 'built'),
    'mplayer --compiler-cache': mplayerOn(folder, 'built', ['--compiler-cache']),
    buildah: () => bud(folder, HTOP_CONTAINERFILE),
    'buildah, cache mount': () => bud(folder, HTOP_WITH_CACHE_MOUNT),
  };
  const series = await interleave(rounds, contenders, () => edit(join(folder, 'Action.c')));
  return {
    title: "htop's upstream tree, after a one-line edit",
    series,
    ratios: [
      ratio(series, 'buildah', 'mplayer --incremental', { atLeast: 15 }),
      ratio(series, 'buildah, cache mount', 'mplayer --incremental'),
      ratio(series, 'the commands alone', 'mplayer --compiler-cache', { atLeast: 1.8 }),
      ratio(series, 'mplayer', 'the commands alone', { atMost: 1.1 }),
    ],
  };
}

/** The difference is small beside the noise, so it has more rounds than the peers do. */
export async function editedTree(rounds) {
  const folder = await tree();
  const contenders = {
    'the commands alone': readyContainer(await keptRoot(folder), folder, 'dpkg-buildpackage --build=binary --no-sign'),
    mplayer: mplayerOn(folder, 'built'),
  };
  const series = await interleave(rounds * 3, contenders, () => edit(join(folder, 'tree.c')));
  return {
    title: "Debian's tree, beside its commands",
    series,
    ratios: [ratio(series, 'mplayer', 'the commands alone', { atMost: 1.06 })],
  };
}

export async function treeBesidePeers(rounds) {
  const [folder, bySbuild, byCowbuilder] = [await tree(), await sbuild(), await cowbuilder()];
  await build(folder, { env: BUILD_ENV });
  let dsc = await sourcePackage(folder);
  // This fills cowbuilder's cache of downloads.
  await byCowbuilder(dsc);
  const byTunedSbuild = await tunedSbuild();
  await byTunedSbuild(dsc);
  await build(folder, { args: ['--compiler-cache'], env: BUILD_ENV });
  const contenders = {
    mplayer: mplayerOn(folder, 'built'),
    'mplayer --compiler-cache': mplayerOn(folder, 'built', ['--compiler-cache']),
    'sbuild, tuned': () => byTunedSbuild(dsc),
    cowbuilder: () => byCowbuilder(dsc),
    sbuild: () => bySbuild(dsc),
  };
  const series = await interleave(rounds, contenders, async () => {
    edit(join(folder, 'tree.c'));
    dsc = await sourcePackage(folder);
  });
  return {
    title: "Debian's tree, after a one-line edit",
    series,
    ratios: [
      ratio(series, 'sbuild, tuned', 'mplayer'),
      ratio(series, 'sbuild, tuned', 'mplayer --compiler-cache'),
      ratio(series, 'cowbuilder', 'mplayer', { atLeast: 2.3 }),
      ratio(series, 'sbuild', 'mplayer', { atLeast: 4 }),
    ],
  };
}

export async function crossTree(rounds) {
  const [folder, triplet] = [await tree(), 'debian/bookworm/arm64'];
  // This makes their roots.
  for (const args of [['--cross'], []]) await mplayer(['shell', '--project', folder, triplet, ...args, '--', 'true']);
  const contenders = {
    'mplayer --cross': mplayerOn(folder, 'built', ['--cross'], { triplet }),
    'mplayer, emulated': mplayerOn(folder, 'built', [], { triplet }),
  };
  const series = await interleave(Math.ceil(rounds / 3), contenders, () => edit(join(folder, 'tree.c')));
  return {
    title: "Debian's tree for arm64, after a one-line edit",
    series,
    ratios: [ratio(series, 'mplayer, emulated', 'mplayer --cross', { atLeast: 5 })],
  };
}

export async function firstBuild(rounds) {
  const folder = await tree();
  const dsc = await sourcePackage(folder);
  const series = await interleave(Math.ceil(rounds / 3), {
    mplayer: mplayerOn(folder, 'built', [], { cache: () => scratch('cache') }),
    async 'mmdebstrap and sbuild'() {
      const tarball = join(scratch('base'), 'bookworm.tar');
      fs.chmodSync(dirname(tarball), 0o755);
      await bootstrapTarball(tarball);
      await sbuildWith(tarball, dsc);
    },
  });
  return {
    title: "Debian's tree, from nothing",
    series,
    ratios: [ratio(series, 'mplayer', 'mmdebstrap and sbuild', { atMost: 0.45 })],
  };
}
