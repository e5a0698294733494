//! The `litemin` command: `min` without `crypto`, `math`, `net`, `http`, `zip` and `unzip`.

mod runtime;

use min_lang::CountingAllocator;

fn main() {
    CountingAllocator::favour_this_thread();
    min_lang::cli::main(min_lang::lite().meter(CountingAllocator::used), u64::MAX)
}
