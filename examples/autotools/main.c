#include <stdio.h>

int main(void)
{
    puts("Hello from mplayer, with Autotools");
    return 0;
}
