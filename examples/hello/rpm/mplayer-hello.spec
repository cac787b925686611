Name: mplayer-hello
Version: 1.0
Release: 1
Summary: Prints a greeting
License: MIT
BuildRequires: zlib-devel

%description
The example project that comes with mplayer.
