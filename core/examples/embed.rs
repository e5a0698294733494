//! A whole embedding: give min a Rust function, define a word with it, and call that from Rust.

use min_core::{Result, Vm};

fn greetings() -> Result<Vec<String>> {
    let mut vm = Vm::new();
    vm.register("greet", |name: &str, cheers: u8| {
        format!("Hello, {name}{}", "!".repeat(cheers.into()))
    })?;
    vm.eval("((2 greet) map) :greet-all")?;
    vm.call("greet-all", vec!["Earth", "Mars"])
}

fn main() -> Result<()> {
    println!("{}", greetings()?.join("\n"));
    Ok(())
}

#[test]
fn greets_everyone() {
    assert_eq!(greetings().unwrap(), ["Hello, Earth!!", "Hello, Mars!!"]);
}
