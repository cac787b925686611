module example.org/mplayer-go-web

go 1.19
