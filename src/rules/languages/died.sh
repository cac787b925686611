# Whether a command was killed, or ran out of room. Then its failure tells nothing of the code that it was given.
# Arguments: its status, and the file with its output.
died() { [ "$1" -gt 128 ] || grep -qiE 'signal: (9|killed)|Killed signal|SIGKILL|No space left on device|Disk quota exceeded|Cannot allocate memory|out of memory|MemoryError|BrokenProcessPool' "$2"; }
