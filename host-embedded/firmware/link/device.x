/* cortex-m-rt includes this file. Each board has its interrupt vectors in Rust. */
