import { StringDecoder } from 'node:string_decoder';

/** A kept log has its start and its end, whatever was printed between them. */
const HEAD_BYTES = 15 << 20;
const TAIL_BYTES = 1 << 20;

/** A step's output, in bounded memory. It reaches the disk only when the step ends, so a full disk cannot lose it. */
export class Log {
  private readonly head: Buffer[] = [];
  private headBytes = 0;
  private readonly ring = Buffer.allocUnsafeSlow(TAIL_BYTES);
  private ringBytes = 0;
  private readonly decoder = new StringDecoder();

  constructor(private readonly onOutput?: (text: string) => void) {}

  write(output: Buffer | string): void {
    let chunk = typeof output === 'string' ? Buffer.from(output) : output;
    this.onOutput?.(this.decoder.write(chunk));
    if (this.headBytes < HEAD_BYTES) {
      this.head.push(Buffer.from(chunk));
      this.headBytes += chunk.length;
      if (this.head.length > 4096) this.head.push(Buffer.concat(this.head.splice(0)));
      return;
    }
    while (chunk.length > 0) {
      const copied = chunk.copy(this.ring, this.ringBytes % TAIL_BYTES);
      this.ringBytes += copied;
      chunk = chunk.subarray(copied);
    }
  }

  content(): Buffer {
    if (this.ringBytes <= TAIL_BYTES) return Buffer.concat([...this.head, this.ring.subarray(0, this.ringBytes)]);
    const start = this.ringBytes % TAIL_BYTES;
    const gap = Buffer.from(`\n[mplayer left out ${this.ringBytes - TAIL_BYTES} bytes here]\n`);
    return Buffer.concat([...this.head, gap, this.ring.subarray(start), this.ring.subarray(0, start)]);
  }

  /** The last lines. */
  tail(lines: number): string {
    return this.content().subarray(-64_000).toString().trimEnd().split('\n').slice(-lines).join('\n');
  }
}
