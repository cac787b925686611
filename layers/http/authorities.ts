import tls from 'node:tls';
import { readTextIfPresent } from '../../store/files.ts';

/** Where Debian and Arch, Fedora, and openSUSE keep theirs. */
const SYSTEM_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
];

/** The certificate authorities that the host trusts, as PEM. Node alone would not know a company's own. */
export function authorities(): string[] {
  const read = (file: string | undefined): string | undefined => (file ? readTextIfPresent(file) : undefined);
  const system = SYSTEM_BUNDLES.map(read).find(Boolean);
  const named = [process.env.SSL_CERT_FILE, process.env.NODE_EXTRA_CA_CERTS].flatMap((file) => read(file) ?? []);
  return [...(system ? [system] : tls.rootCertificates), ...named];
}
