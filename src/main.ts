import { main } from './cli/run.ts';

// Should the command never finish, Node exits with this.
process.exitCode = 1;
void main(process.argv.slice(2)).then((status) => {
  // Left to itself, Node would first finish any garbage collection that it has begun.
  process.stderr.write('', () => process.exit(status));
});
