/** Tells whether a file looks like a secret. */
import type { Bytes } from '../../layers/tree/entry.ts';

/** A key or a token is near a file's start. */
const HEAD_BYTES = 32 << 10;

const SAMPLE = /[._-](example|sample|template|dist|defaults?|pub)(\.|$)/i;
const DATA = String.raw`(\.(txt|json|ya?ml|toml|ini|cfg|conf|env|properties|xml))?$`;
const SECRET_NAMES = [
  /^\.env(rc)?([._-].*)?$|\.env$/,
  /^id_(rsa|dsa|ecdsa|ed25519)(_sk)?$|\.(p12|pfx|jks|keystore|ppk|kdbx|tfvars|tfstate)$|^(secring\.gpg|master\.key)$/,
  /^[._](netrc|pgpass|pypirc|git-credentials|htpasswd|s3cfg|dockercfg)$|^[0-9A-F]{40}\.key$/,
  new RegExp(
    String.raw`(^|[._-])((api|auth|access)?token|secrets?|credentials?|pass(word|phrase)s?|(api|secret|private|access)[._-]?key)${DATA}`,
    'i',
  ),
];

/** The tokens of well-known services. */
const TOKEN =
  /\b(gh[pousr]_\w{36}|github_pat_\w{40}|glpat-[\w-]{20}|xox[bpas]-\d[\w-]{20}|npm_\w{36}|pypi-AgE[\w-]{40}|sk_live_\w{20})/;

const SECRET_TEXT = [
  // The key's body must follow: programs that handle keys have the first line too.
  /-----BEGIN [A-Z ]{0,20}PRIVATE KEY( BLOCK)?-----(\s|\\[rn]){1,200}[\w+/]|^PuTTY-User-Key-File-|^AGE-SECRET-KEY-1/m,
  /(_authToken|:_password|^_auth|aws_secret_access_key|client-key-data)[ \t]*[=:][ \t]*[^\s$]|"auths"\s*:\s*\{\s*"/im,
];

/** What a clone or a CI system leaves in git's settings. */
const GIT_LOGIN = /:\/\/[^\s/@:]{1,200}:[^\s/@]{1,500}@|\bextraheader[ \t]*=/i;

/** A key in DER form is a sequence that starts with the version number 0 or 1. */
const DER_KEY = /^0(.|\x81.|\x82..)\cB\cA[\0\cA]/s;
/** OpenPGP's secret-key packet: its tag and length, the version, a time and a known algorithm. */
const PGP_KEY = /^(\x94.|\x95..|\xc5..?)[\cD-\cF].{4}[\cA\cQ-\x1c]/s; // eslint-disable-line no-control-regex

/** A bundle may well hold a key as test data, so only a token counts in these. */
const NOT_SETTINGS =
  /\.([cm]?js|[jt]sx?|map|css|html?|svg|png|jpe?g|gif|webp|ico|woff2?|ttf|[ch](pp|c)?|[oad]|so|pyc|class|jar|rs|go|md|gz|xz|zst|zip)$/;

export const isPgpKey = (text: Bytes): boolean =>
  PGP_KEY.test(text) || /^-----BEGIN PGP PRIVATE KEY BLOCK-----/m.test(text);

/** `start` are the file's first bytes. */
export function looksSecret(path: Bytes, start: Buffer): boolean {
  const [name, text] = [path.slice(path.lastIndexOf('/') + 1), start.toString('latin1', 0, HEAD_BYTES)];
  const isText = !text.includes('\0');
  if (isText && TOKEN.test(text)) return true;
  if (NOT_SETTINGS.test(name) || text.trim() === '') return false;
  const isProgram = /^(#!|.ELF)/s.test(text) && !name.startsWith('.env');
  if (!isProgram && !SAMPLE.test(name) && SECRET_NAMES.some((pattern) => pattern.test(name))) return true;
  if (PGP_KEY.test(text) || (/\.(key|der|p8|pk8)$/.test(name) && DER_KEY.test(text))) return true;
  if (/(^|\/)\.git\/(.*\/)?config$/.test(path) && GIT_LOGIN.test(text)) return true;
  return isText && SECRET_TEXT.some((pattern) => pattern.test(text));
}

/** A shorter text may be in a package by chance. */
const SHORTEST_TRACE = 12;
export const LONGEST_TRACE = 4096;

const SECRET_VALUE = /(?:key|secret|token|passw(?:or)?d)\w{0,40}["']?[ \t]{0,9}[=:][ \t]{0,9}["']?([\w+/=.~-]{16,})/gi;

/** The parts of a secret's text that give it away within another file. */
export function tracesOf(text: Bytes): Bytes[] {
  const values = [...text.matchAll(SECRET_VALUE)].map(([, value]) => value!);
  const tokens = text.match(new RegExp(TOKEN, 'g')) ?? [];
  // Its first line is much the same in every key.
  const body =
    /PRIVATE KEY.*?(?:\n|\\n)[\w+/]{60,76}(?:\r?\n|\\n)([\w+/]{60})/s.exec(text.slice(0, LONGEST_TRACE))?.[1] ?? '';
  const all = [text.trim(), body, ...tokens, ...values.filter((value) => /\d/.test(value))];
  return [...new Set(all.map((one) => one.slice(0, LONGEST_TRACE)))]
    .filter(({ length }) => length >= SHORTEST_TRACE)
    .slice(0, 100);
}
