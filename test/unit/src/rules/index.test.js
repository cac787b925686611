import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PROVIDERS as arch } from '../../../../src/ecosystems/arch/providers.ts';
import { PROVIDERS as deb } from '../../../../src/ecosystems/deb/providers.ts';
import { PROVIDERS as rpm } from '../../../../src/ecosystems/rpm/providers.ts';
import { findRule, toolsFor } from '../../../../src/rules/index.ts';

const ruleOf = (files) => findRule({ has: (file) => files.includes(file) }, { type: 'fedora' });

test('rules are tried in a fixed order', () => {
  const order = `multipackager_fedora.sh multipackager.sh setup.py configure autogen.sh CMakeLists.txt Makefile
    meson.build GNUmakefile makefile pyproject.toml`.split(/\s+/);
  for (const [place, file] of order.entries()) assert.equal(ruleOf(order.slice(place)).file, file);
});

// Lock files hold these requests.
for (const [file, ...expected] of [
  ['autogen.sh', 'autoconf automake libtool pkg-config', 'autoconf automake libtool pkgconfig', ''],
  ['CMakeLists.txt', 'cmake', 'cmake', 'cmake'],
  ['meson.build', 'meson ninja-build', 'meson ninja-build', 'meson ninja'],
  ['Makefile', '', '', ''],
]) {
  test(`each ecosystem's packages for ${file}`, () => {
    const packages = (providers) => toolsFor(ruleOf([file]), providers).map(({ text }) => text);
    assert.deepEqual(
      [deb, rpm, arch].map((providers) => packages(providers).join(' ')),
      expected,
    );
  });
}
