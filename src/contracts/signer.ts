/** Of a signature that lies beside its package. */
export const SIGNATURE_ENDING = '.sig';

/** `clear` wraps a text. The other two are detached. */
export type SignatureForm = 'clear' | 'armor' | 'binary';

/** Signs bytes, or a file's content. */
export type Sign = (data: Buffer | { file: string }, form: SignatureForm) => Promise<Buffer>;

/** What signing has made of one package file: the bytes that take its place or its start's, or a file of their own. */
export interface Signed {
  name: string;
  bytes: Buffer;
  /** The unsigned file's content follows them, from this offset. */
  restFrom?: number;
}

/** Signs those of a build's files that can be. It runs on the host, so it only reads them as data. */
export type PackageSigner = (files: { name: string; file: string }[], sign: Sign) => Promise<Signed[]>;
