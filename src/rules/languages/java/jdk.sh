# The latest JDK is the one that mplayer has chosen, whichever is the system's default.

JAVA_HOME=$(for home in /usr/lib/jvm/*; do
  [[ -L $home || ! -x $home/bin/javac ]] || echo "$home"
done | sort -V | tail -n 1)
if [ -n "$JAVA_HOME" ]; then export JAVA_HOME PATH=$JAVA_HOME/bin:$PATH; fi

# Arguments: the folder for the classes, and javac's further ones.
compile_java() { mkdir -p "$1" && javac -J-XX:TieredStopAtLevel=1 -nowarn -Xlint:-options -proc:none -source 8 -target 8 -d "$@"; }
