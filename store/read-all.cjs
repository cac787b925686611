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
    if (table.get('format')) table.putSync('format', table.get('format'));
  });
}
