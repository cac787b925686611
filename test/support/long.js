import { test } from 'node:test';

export const LONG = Boolean(process.env.MPLAYER_TEST_LONG);

/** A test that belongs to test:long, but shares the setting of a file in e2e. That suite then runs the file too. */
export const longTest = LONG ? test : () => {};

/** For the rows of a table: `test` for those that CI runs, and `longTest` for the others. */
export const testInCiIf = (condition) => (condition ? test : longTest);
