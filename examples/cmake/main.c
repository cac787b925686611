#include <stdio.h>

int main(void)
{
    puts("Hello from mplayer, with CMake");
    return 0;
}
