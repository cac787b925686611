/** tar-stream's codec for 512-byte headers. Its streams cannot carry names or attributes that are not UTF-8. */
declare module '*/tar-stream/headers.js' {
  export interface Header {
    name: string;
    type: string | null;
    mode: number;
    uid: number;
    gid: number;
    size: number;
    mtime: Date;
    linkname?: string | null;
    devmajor?: number;
    devminor?: number;
  }
  export function encode(header: Header): Buffer | null;
  export function decode(block: Buffer, encoding: BufferEncoding, allowUnknownFormat: boolean): Header | null;
}
