// Is loaded into npm and pnpm while they have the user's tokens. Whatever they are told, they would run the scripts of a
// package from git to pack it, and an address or a dependency's dependency can lead to one.
// git itself runs nothing of a repository that it clones.
const { prototype } = require('child_process').ChildProcess;
const { spawn } = prototype;
prototype.spawn = function (options) {
  const { file, args } = options;
  if (process.env.MPLAYER_USES_GIT && /^(\/usr\/bin\/)?git$/.test(file)) return spawn.call(this, options);
  console.error(`mplayer: a dependency comes from git or a folder, so the client would run \`${args.join(' ')}\``);
  process.exit(1);
};
