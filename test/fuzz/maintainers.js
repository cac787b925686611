// What is read of a maintainer's packaging to choose how it builds, and to check its signature.
import * as pkgbuild from '../../src/ecosystems/arch/syntax/pkgbuild-text.ts';
import { earlierRelease } from '../../src/ecosystems/deb/syntax/changelog.ts';
import { isAltered } from '../../src/ecosystems/deb/native/signature.ts';
import { buildsItsSource, withoutVerifying } from '../../src/ecosystems/rpm/syntax/spec-file.ts';
import { decodeText } from '../../src/text/read.ts';

const SIGNATURE = Buffer.from([0x88, 12, 4, 1, 22, 8, 0, 1, 0, 0, 0, 1, 2, 3]).toString('base64');

const ofText = (sample, ...readers) => ({
  sample,
  parse: (bytes) => readers.map((read) => read(decodeText(bytes, 'f'))),
});

export const MAINTAINERS_PARSERS = {
  'signed text': {
    sample: `-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\nA: b\n-----BEGIN PGP SIGNATURE-----\n\n${SIGNATURE}\n-----END PGP SIGNATURE-----\n`,
    parse: isAltered,
  },
  'PKGBUILD text': ofText(
    'source=(a) # b\npkgver() {\n git describe\n}\npackage() { :; }\n',
    ...Object.values(pkgbuild),
  ),
  'spec commands': ofText('Source: a\n%prep\n%gpgverify -d 0\n%install\nb\n%files\n', buildsItsSource, (text) =>
    withoutVerifying(text, '0'),
  ),
  'earlier release': ofText('a (1-2) sid; urgency=low\n\na (1-1) sid; urgency=low\n', earlierRelease),
};
