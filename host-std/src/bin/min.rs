//! The `min` command.

mod runtime;

use min_lang::CountingAllocator;

fn main() {
    CountingAllocator::favour_this_thread();
    min_lang::cli::main(min_lang::desktop().meter(CountingAllocator::used), u64::MAX)
}
