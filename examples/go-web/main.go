package main

import (
	"embed"
	"os"
)

//go:embed web/dist
var site embed.FS

func main() {
	page, err := site.ReadFile("web/dist/index.html")
	if err != nil {
		panic(err)
	}
	os.Stdout.Write(page)
}
