import assert from 'node:assert/strict';
import { test } from 'node:test';
import { packagesFor } from '../../../../src/contracts/need.ts';
import { PROVIDERS as arch } from '../../../../src/ecosystems/arch/providers.ts';
import { PROVIDERS as deb } from '../../../../src/ecosystems/deb/providers.ts';
import { PROVIDERS as rpm } from '../../../../src/ecosystems/rpm/providers.ts';
import { RULES } from '../../../../src/rules/index.ts';

// Lock files hold these requests.
for (const [file, ...expected] of [
  ['autogen.sh', 'autoconf automake libtool pkg-config', 'autoconf automake libtool pkgconfig', ''],
  ['CMakeLists.txt', 'cmake', 'cmake', 'cmake'],
  ['meson.build', 'meson ninja-build', 'meson ninja-build', 'meson ninja'],
  ['Makefile', '', '', ''],
]) {
  test(`each ecosystem's packages for ${file}`, () => {
    const packages = (providers) =>
      packagesFor(RULES.find((rule) => rule.files().includes(file)).tools?.(file) ?? [], providers);
    assert.deepEqual(
      [deb, rpm, arch].map((providers) => packages(providers).join(' ')),
      expected,
    );
  });
}
