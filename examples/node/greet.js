#!/usr/bin/env node
import ms from 'ms';

console.log(`Hello from mplayer, for ${ms(60_000, { long: true })}`);
