//! The programs of `bench/`, for the tests that count what they cost.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;

/// The values of `$N` for a desktop program.
#[derive(Deserialize)]
pub struct Sizes {
    /// A moment's work.
    pub small: u64,
    /// Enough work to time.
    pub full: u64,
}

/// What a board program's twin does in Lua on the same board.
#[derive(Deserialize)]
pub struct Twin {
    /// How many it executes.
    pub instructions: usize,
    /// All that it prints.
    pub output: String,
}

/// Where a file of `bench/` is.
pub fn path(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("bench").join(file)
}

/// The text of a file of `bench/`.
pub fn text(file: &str) -> String {
    fs::read_to_string(path(file)).unwrap_or_else(|error| panic!("bench/{file}: {error}"))
}

/// The data in a JSON file of `bench/`.
pub fn data<T: DeserializeOwned>(file: &str) -> T {
    serde_saphyr::from_str(&text(file)).unwrap_or_else(|error| panic!("bench/{file}: {error}"))
}

/// The programs of `bench/board`, by name.
pub fn board_programs() -> BTreeMap<String, Twin> {
    #[derive(Deserialize)]
    struct Lua {
        programs: BTreeMap<String, Twin>,
    }
    data::<Lua>("board/lua.json").programs
}
