// Times `mplayer publish` beside aptly and reprepro, and measures its memory. docs/benchmarks.md has the results.
//
//   node --import ./scripts/register.js bench/publish.js [ROUNDS [PACKAGES [MOST_PACKAGES]]]
import { execFileSync } from 'node:child_process';
import { REPO, enterWorkFolder } from '../scripts/work-folder.js';
import { report } from './report.js';

const [rounds = 15, packages = 5000, most = 50_000] = process.argv.slice(2).map(Number);

enterWorkFolder();
execFileSync('scripts/system-packages', ['aptly', 'reprepro', 'strace', 'gpg', 'gpg-agent'], {
  cwd: REPO,
  stdio: 'inherit',
});
execFileSync('npm', ['run', '--silent', 'build'], { cwd: REPO, stdio: 'inherit' });
const { addingOne, largeSite, stopAgent } = await import('./cases/publish.js');
try {
  for (const algorithm of packages > 0 ? ['rsa4096', 'ed25519'] : [])
    report(await addingOne(rounds, packages, algorithm));
  if (most > 0) report(await largeSite(most));
} finally {
  stopAgent();
}
