cmake_minimum_required(VERSION 3.16)
project(mplayer-cmake VERSION 1.0.0 LANGUAGES C)
add_executable(mplayer-cmake main.c)
install(TARGETS mplayer-cmake)
