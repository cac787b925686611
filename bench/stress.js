// Kills build, update and gc at random moments, races four builds against gc, and kills builds that add to a repository.
// Any fault ends it with an error.
//
//   node --import ./scripts/register.js bench/stress.js [KILLS [SEED [user]]]
//
// With `user`, mplayer runs as an ordinary user.
import { enterWorkFolder } from '../scripts/work-folder.js';

const [kills = 200, seed = 1] = process.argv.slice(2).map(Number);
enterWorkFolder();
const { localDebian } = await import('../test/support/small-store.js');
const { killAtRandom, killWhileIndexing, raceWithGc } = await import('../test/support/stress.js');

const user = process.argv[4] === 'user' && (await import('../test/support/user.js')).ordinaryUser();
const debian = await localDebian();
Object.assign(debian.options, user.options);
try {
  const onKill = (number, name, moment) =>
    console.error(`${number}: sound after a kill ${Math.round(moment)} ms into ${name}`);
  const struck = await killAtRandom(debian, { kills, seed, onKill });
  console.log(
    `${kills} kills with seed ${seed}: ${struck.build} in build, ${struck.update} in update, ${struck.gc} in gc`,
  );
  console.log(`40 builds, four at a time, beside ${await raceWithGc(debian, 10)} runs of gc`);
  const fewer = Math.ceil(kills / 4);
  if (!user)
    console.log(
      `${fewer} kills beside a repository, ${await killWhileIndexing({ kills: fewer, seed })} after its change had begun`,
    );
} finally {
  debian.stop();
}
