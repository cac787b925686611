#!/bin/sh
install -D greet "$1/usr/bin/mplayer-script"
