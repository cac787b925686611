# The package step reads and strips the target's programs.

mkdir /tmp/binutils
for name in strip objcopy objdump; do ln -s "/usr/bin/$MPLAYER_CROSS-$name" /tmp/binutils/$name; done
PATH=/tmp/binutils:$PATH
