bin_PROGRAMS = mplayer-autotools
mplayer_autotools_SOURCES = main.c
