fn main() {
    println!("Hello from mplayer, {} times", itoa::Buffer::new().format(1000));
}
