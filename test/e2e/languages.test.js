// long/languages.test.js has the rest: Node, lock files, other callers of the clients, other formats and later toolchains.
import { BOOKWORM } from '../support/harness.js';
import { essentials } from '../support/languages.js';

for (const name of ['cargo', 'go', 'python']) await essentials(name, BOOKWORM);
