import assert from 'node:assert/strict';
import { test } from 'node:test';
import { addsIn } from '../../../../../src/stages/features/adds.ts';
import { hiddenOf, switchesOf } from '../../../../../src/stages/features/apply.ts';
import { blamedIn, fewest } from '../../../../../src/stages/features/drop.ts';
import { candidatesOf, judge } from '../../../../../src/stages/features/judge.ts';

/** Each name has a package of its own, but for these. */
const PACKAGES = { 'pkgconfig(none)': [], 'command(ronn)': [], 'cmake(ZLIB)': ['zlib'] };

async function judged(sought, { before = [], installed = [], without = {}, ...more } = {}) {
  const searches = sought.map((one) => (typeof one === 'string' ? { needs: one.split('|'), missed: true } : one));
  const candidates = await candidatesOf(searches, async (need) => PACKAGES[need] ?? [/\((.*)\)/.exec(need)[1]]);
  const usual = { name: 'libown', tests: false, idle: [], given: [], basic: new Set(['perl']), isSure: true };
  return judge(candidates, before, {
    ...usual,
    installed: new Set(installed),
    without: new Map(Object.entries(without)),
    ...more,
  });
}

const verdicts = async (...given) =>
  (await judged(...given)).map(({ need, off, required }) => `${need} ${off ?? (required ? 'required' : 'on')}`);

test('libraries and generators are on, and what a packager leaves off is off', async () => {
  const sought = [
    'library(asound)',
    'command(ronn)|command(scdoc)|command(pandoc)',
    'pkgconfig(none)',
    'pkgconfig(cmocka)',
    'cmake(Doxygen)',
  ];
  const unheard = ['command(gawk)', 'library(kvm)', 'header(minix/config.h)', 'pkgconfig(own)', 'cmake(perl)'];
  assert.deepEqual(await verdicts([...sought, ...unheard, { needs: ['pkgconfig(expat)'], aside: true }]), [
    'library(asound) on',
    'command(scdoc) on',
    'pkgconfig(none) absent',
    'pkgconfig(cmocka) unwanted',
    'cmake(Doxygen) unwanted',
    'pkgconfig(expat) unwanted',
  ]);
  assert.deepEqual(await verdicts(['pkgconfig(cmocka)'], { tests: true }), ['pkgconfig(cmocka) on']);
});

test('of rivals, the required one is taken, or else the first that is no last resort', async () => {
  assert.deepEqual(
    await verdicts(['library(mbedtls)', 'pkgconfig(gnutls)', 'library(ssl)', 'pkgconfig(sdl2)', 'library(SDL2_image)']),
    [
      'pkgconfig(gnutls) on',
      'library(ssl) rival',
      'pkgconfig(sdl2) on',
      'library(SDL2_image) on',
      'library(mbedtls) rival',
    ],
  );
  assert.deepEqual(await verdicts(['pkgconfig(gtk4)'], { given: ['pkgconfig(gtk+-3.0)'] }), ['pkgconfig(gtk4) rival']);
});

test('what a whole look no longer seeks goes, and so does what it refuses', async () => {
  const before = ['library(fallback)', 'pkgconfig(old)'].map((need) => ({ need, packages: ['any'] }));
  const setting = { before, installed: ['old'] };
  assert.deepEqual(await verdicts(['pkgconfig(old)'], setting), ['pkgconfig(old) unusable']);
  assert.deepEqual(await verdicts(['pkgconfig(old)'], { ...setting, isSure: false }), [
    'library(fallback) on',
    'pkgconfig(old) on',
  ]);
});

test('pkg-config stays required once it is there', async () => {
  const before = [{ need: 'command(pkg-config)', packages: ['pkgconf'], required: true }];
  assert.deepEqual(await verdicts([], { before }), ['command(pkg-config) required']);
});

test("a library that another's flags have put in a command is not required", async () => {
  const linked = { needs: ['library(z)'], required: true, linked: true };
  assert.deepEqual(
    [await verdicts([linked]), await verdicts([linked], { installed: ['z'] })],
    [['library(z) required'], []],
  );
});

test('an entry of `without` hides every way to its package, and is said to leak where it cannot', async () => {
  const without = { 'pkgconfig(zlib)': 'zlib' };
  const sought = [{ needs: ['cmake(ZLIB)'], against: '-DNO_ZLIB=ON', missed: false }, 'library(png)'];
  const before = await judged(sought, { without });
  assert.deepEqual(
    [hiddenOf(before), switchesOf(before), before[0].leaks],
    [['cmake(ZLIB)'], ['-DNO_ZLIB=ON'], undefined],
  );
  assert.equal((await judged(sought, { without, before }))[0].leaks, true);
});

test('the culprits among any features are found, and no other', async () => {
  const all = [0, 1, 2, 3, 4];
  for (let mask = 1; mask < 32; mask++) {
    const culprits = all.filter((one) => mask & (1 << one));
    assert.deepEqual(await fewest([], all, async (gone) => culprits.every((one) => gone.includes(one))), culprits);
  }
});

test("an error blames the feature that it names, and a command's flags blame none", () => {
  const units = ['pkgconfig(librsvg-2.0)', 'pkgconfig(libpng)'].map((need) => [{ need }]);
  assert.deepEqual(blamedIn('cc -I/usr/include/libpng16 -c a.c\nbackend_rsvg.c:1: error', units), [units[0]]);
});

test('a linked library counts for the feature that has it, unless a required module has it too', () => {
  const libraries = { jpeg: 'libjpeg62-turbo', pixbuf: 'libpixbuf0', glib: 'libglib0' };
  const answer = Object.entries(libraries).map(
    ([name, owner]) => `needed lib${name}.so.0\nfile lib${name}.so.0 ${owner}\nfile lib${name}.so ${owner}-dev\n`,
  );
  const features = [
    { need: 'cmake(JPEG)', packages: ['libjpeg-dev'] },
    { need: 'pkgconfig(pixbuf)', packages: ['other-dev'] },
  ];
  const adds = (required) =>
    addsIn(`${answer.join('')}module pixbuf -lpixbuf -lglib\nmodule glib -lglib\n`, features, required).map(
      (one) => one.adds,
    );
  assert.deepEqual(adds([]), [['libjpeg62-turbo'], ['libglib0', 'libpixbuf0']]);
  assert.deepEqual(adds(['pkgconfig(glib)'])[1], ['libpixbuf0']);
});
