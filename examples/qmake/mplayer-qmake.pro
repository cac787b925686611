TARGET = mplayer-qmake
VERSION = 1.0
QMAKE_TARGET_DESCRIPTION = greet from a database of Qt
QT = core sql
SOURCES = main.cpp

target.path = $$PREFIX/bin
INSTALLS += target
