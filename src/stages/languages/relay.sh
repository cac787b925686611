# Offers the host's socket on loopback. socat ends with the container.

socat "TCP-LISTEN:$RELAY_PORT,bind=127.0.0.1,fork,reuseaddr,nodelay,backlog=128" "UNIX-CONNECT:$RELAY_SOCKET" &
disown
until (: <> "/dev/tcp/127.0.0.1/$RELAY_PORT") 2> /dev/null; do kill -0 $!; sleep 0.05; done
export MPLAYER_RELAY=http://127.0.0.1:$RELAY_PORT/$RELAY_PASS
