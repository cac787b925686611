/** Tells whether a file looks like a secret. */
import type { Bytes } from '../../../layers/tree/entry.ts';
import { THIRD_PARTY, nameOf, type Files } from './files.ts';

/** A key or a token is near a file's start. */
const HEAD_BYTES = 16 << 10;

const SAMPLE = /[._-](example|sample|template|dist|defaults?|pub)(\.|$)/i;
const DATA = String.raw`(\.(txt|json|ya?ml|toml|ini|cfg|conf|env|properties|xml))?$`;
const SECRET_NAMES = [
  /^\.env(rc)?([._-].*)?$|\.env$/,
  /^id_(rsa|dsa|ecdsa|ed25519)(_sk)?$|\.(p12|pfx|jks|keystore|ppk|kdbx|tfvars|tfstate)$|^(secring\.gpg|master\.key)$/,
  /^[._](netrc|pgpass|pypirc|git-credentials|htpasswd|s3cfg|dockercfg)$/,
  new RegExp(
    String.raw`(^|[._-])((api|auth|access)?token|secrets?|credentials?|passwords?|(api|secret|private|access)[._-]?key)${DATA}`,
    'i',
  ),
];

const SECRET_TEXT = [
  // The key's body must follow: programs that handle keys have the first line too.
  /-----BEGIN [A-Z ]{0,20}PRIVATE KEY( BLOCK)?-----(\s|\\n)+[\w+/]|^PuTTY-User-Key-File-|^AGE-SECRET-KEY-1/m,
  /\b(gh[pousr]_\w{36}|github_pat_\w{40}|glpat-[\w-]{20}|xox[bpas]-\d[\w-]{20}|npm_\w{36}|pypi-AgE[\w-]{40}|sk_live_\w{20})/,
  /(_authToken|:_password|^_auth|aws_secret_access_key|client-key-data)[ \t]*[=:][ \t]*[^\s$]|"auths"\s*:\s*\{\s*"/im,
];

/** A bundle may well hold a key as test data, and there are many such files. */
const NOT_SETTINGS =
  /\.([cm]?js|[jt]sx?|map|css|html?|svg|png|jpe?g|gif|webp|ico|woff2?|ttf|[ch](pp|c)?|[oad]|so|pyc|class|jar|rs|go|md|gz|xz|zst|zip)$/;

export function looksSecret(files: Files, path: Bytes): boolean {
  const name = nameOf(path);
  if (THIRD_PARTY.test(path) || NOT_SETTINGS.test(name)) return false;
  const text = files.head(path, HEAD_BYTES);
  const isProgram = /^(#!|.ELF)/s.test(text) && !name.startsWith('.env');
  if (text.trim() === '') return false;
  if (!isProgram && !SAMPLE.test(name) && SECRET_NAMES.some((pattern) => pattern.test(name))) return true;
  // A key in DER form is a sequence that starts with the version number 0 or 1.
  if (/\.(key|der|p8|pk8)$/.test(name) && /^0(.|\x81.|\x82..)\cB\cA[\0\cA]/s.test(text)) return true;
  return !text.includes('\0') && SECRET_TEXT.some((pattern) => pattern.test(text));
}
