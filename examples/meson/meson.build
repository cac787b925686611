project('mplayer-meson', 'c', version: '1.0.0')
executable('mplayer-meson', 'main.c', install: true)
