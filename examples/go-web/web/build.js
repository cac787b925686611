import fs from 'node:fs';
import ms from 'ms';

fs.mkdirSync('dist', { recursive: true });
fs.writeFileSync('dist/index.html', `<p>Hello from mplayer, for ${ms(60_000, { long: true })}\n`);
