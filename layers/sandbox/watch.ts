/** Sees which process reads, writes and runs which file of one filesystem, through fanotify. */
import fs from 'node:fs';
import { hasCode } from '../../store/error.ts';
import { watchFilesystem } from '../../store/syscalls.ts';
import type { Bytes } from '../tree/entry.ts';

export interface Access {
  kind: 'read' | 'write' | 'run';
  pid: number;
  /** From the filesystem's root. A file that is gone by now has " (deleted)" at its end. */
  path: Bytes;
}

const [ACCESS, MODIFY, CLOSE_NOWRITE, OPEN_EXEC] = [0x1, 0x2, 0x10, 0x1000];

/** CLOSE_NOWRITE is for a file that is empty, or only mapped. The kernel may merge several into one event. */
const KINDS = [
  ['run', OPEN_EXEC],
  ['write', MODIFY],
  ['read', ACCESS | CLOSE_NOWRITE],
] as const;

/** Each event in it comes with an open descriptor. */
const BUFFER_BYTES = 4096;
const INTERVAL_MS = 20;

/** Reports accesses in their order, until the returned function is called. That tells whether it saw them all. */
export function watchFiles(mount: string, onAccess: (access: Access) => void): () => boolean {
  const queue = watchFilesystem(mount, ACCESS | MODIFY | CLOSE_NOWRITE | OPEN_EXEC);
  if (queue === undefined) return () => false;
  const buffer = Buffer.alloc(BUFFER_BYTES);
  let complete = true;

  /** Takes a struct fanotify_event_metadata. */
  function report(event: DataView): void {
    const [mask, fd, pid] = [Number(event.getBigUint64(8, true)), event.getInt32(16, true), event.getInt32(20, true)];
    if (fd < 0) return void (complete = false);
    try {
      const path = fs.readlinkSync(`/proc/self/fd/${fd}`, 'latin1').slice(1);
      for (const [kind, bits] of KINDS) if (mask & bits) onAccess({ kind, pid, path });
    } catch (error) {
      if (!hasCode(error, 'ENAMETOOLONG')) throw error;
      complete = false;
    } finally {
      fs.closeSync(fd);
    }
  }

  function drain(): void {
    for (;;) {
      let length: number;
      try {
        length = fs.readSync(queue!, buffer);
      } catch (error) {
        // Any other error is that of opening an event's file, and loses the event.
        complete &&= hasCode(error, 'EAGAIN');
        return;
      }
      for (let start = 0; start < length; start += buffer.readUInt32LE(start))
        report(new DataView(buffer.buffer, buffer.byteOffset + start));
    }
  }

  const timer = setInterval(drain, INTERVAL_MS);
  return () => {
    clearInterval(timer);
    drain();
    fs.closeSync(queue);
    return complete;
  };
}
