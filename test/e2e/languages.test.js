// long/languages.test.js has the rest: Node, lock files, other callers of the clients, other formats and later toolchains.
import { BOOKWORM } from '../support/harness.js';
import { essentials } from '../support/languages.js';
import { LONG } from '../support/long.js';

for (const name of LONG ? ['cargo', 'go', 'python'] : ['cargo']) await essentials(name, BOOKWORM);
