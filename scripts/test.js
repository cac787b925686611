// Runs tests, with one store between them: the given files, those in test/long with --long, or else all the others.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { REPO, enterWorkFolder } from './work-folder.js';

const given = process.argv.slice(2);
const long = given[0] === '--long';
const suite = fs
  .readdirSync(join(REPO, 'test'), { recursive: true })
  .filter((path) => path.endsWith('.test.js') && path.startsWith('long/') === long)
  .map((path) => join('test', path));

enterWorkFolder();
const options = ['--import', './scripts/register.js', '--test', '--test-reporter=spec', '--test-concurrency=3'];
const files = given.length > 0 && !long ? given : suite.sort();
process.exit(spawnSync(process.execPath, [...options, ...files], { cwd: REPO, stdio: 'inherit' }).status ?? 1);
