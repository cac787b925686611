package main

import (
	"fmt"

	"github.com/dustin/go-humanize"
)

func main() {
	fmt.Printf("Hello from mplayer, %s times\n", humanize.Comma(1000))
}
