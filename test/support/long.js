import { test } from 'node:test';

/** A test that belongs to test:long, but shares the setting of a file in e2e. That suite then runs the file too. */
export const longTest = process.env.MPLAYER_TEST_LONG ? test : () => {};
