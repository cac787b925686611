#include <stdio.h>

int main(void)
{
    puts("Hello from mplayer, with Meson");
    return 0;
}
