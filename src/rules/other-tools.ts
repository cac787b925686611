/** The tools that have no rule, but that a script or a makefile may run. */
import type { Tool } from '../project/review/traces.ts';

export const OTHER_TOOLS: Tool[] = [
  {
    name: 'other',
    words: /\b(qmake\d?|scons|gradlew?|mvn|gem|rake|zig|waf)\b/,
    reads: /\.(pr[oi]|gradle|kts|gemspec)$|^(SCons\w+|pom\.xml|Rakefile|build\.zig|wscript)$/,
  },
  { name: 'compiler', words: /\b(g?cc|CC|CXX|clang|javac|rustc|gfortran|nasm)\b|\b[cg]\+\+/ },
];
