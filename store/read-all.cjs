// For `node -e`: reads every row of an index, and writes one to try the list of free pages.
// Arguments: the library and the index.
const root = require(process.argv[1]).open({ path: process.argv[2], noSubdir: false, overlappingSync: false });
root.readerCheck();
for (const name of [...root.getKeys()]) {
  const table = root.openDB(name.replace('\0', ''), { encoding: 'json' });
  root.transactionSync(() => {
    let rows = 0;
    table.getRange().forEach(() => rows++);
    if (rows !== table.getStats().entryCount) throw new Error('rows are missing');
  });
}
try {
  const meta = root.openDB('meta', { encoding: 'json' });
  root.transactionSync(() => void (meta.get('format') && meta.putSync('format', meta.get('format'))));
} catch (error) {
  // EIO, ENOSPC or EDQUOT: the write found no room, and gc must still open the store.
  if (![5, 28, 122].includes(error.code)) throw error;
}
