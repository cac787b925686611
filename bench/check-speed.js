// Times `mplayer check`, beside piuparts and beside a cached build. docs/check.md has the results.
//
//   node --import ./scripts/register.js bench/check-speed.js [ROUNDS]
import { execFileSync } from 'node:child_process';
import { REPO, enterWorkFolder } from '../scripts/work-folder.js';
import { report } from './report.js';

const rounds = Number(process.argv[2] ?? 3);

enterWorkFolder();
execFileSync('scripts/system-packages', ['dpkg-dev', 'piuparts'], { cwd: REPO, stdio: 'inherit' });
execFileSync('npm', ['run', '--silent', 'build'], { cwd: REPO, stdio: 'inherit' });
const { besidePiuparts, checkedAgain } = await import('./cases/check.js');
report(await besidePiuparts(rounds));
report(await checkedAgain(rounds));
