// Is loaded into npm and pnpm while they have the user's tokens. Whatever they are told, they would run the scripts of a
// package from git to pack it, and an address or a dependency's dependency can lead to one.
require('child_process').ChildProcess.prototype.spawn = ({ args }) => {
  console.error(`mplayer: a dependency comes from git or a folder, so the client would run \`${args.join(' ')}\``);
  process.exit(1);
};
