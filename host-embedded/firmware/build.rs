//! Hands the linker its scripts, and the sizes that `MIN_RAM` and `MIN_STACK` ask for.

use std::env;

fn main() {
    println!("cargo::rustc-link-search={}/link", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rerun-if-changed=link");
    for (variable, symbol) in [("MIN_RAM", "ram_size"), ("MIN_STACK", "stack_size")] {
        println!("cargo::rerun-if-env-changed={variable}");
        if let Ok(size) = env::var(variable) {
            println!("cargo::rustc-link-arg-bins=--defsym={symbol}={size}");
        }
    }
    // Folds identical functions, and strings that end alike.
    println!("cargo::rustc-link-arg-bins=--icf=all");
    println!("cargo::rustc-link-arg-bins=-O2");
    for board in ["mps2", "stm32f405"] {
        println!("cargo::rustc-link-arg-bin=min-{board}=-T{board}.x");
    }
}
