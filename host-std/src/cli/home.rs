//! The command's files in the home folder.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::dynamic_libraries::Libraries;
use crate::os;
use crate::os::replace::temporary_names;
use crate::services::SymbolsFile;

const MINRC: &str = ".minrc";
const HISTORY: &str = ".min_history";

pub(super) struct Home(PathBuf);

impl Home {
    pub fn find() -> Option<Home> {
        os::home_folder().map(Home)
    }

    /// Creates the files that are missing. A home that cannot be written is no reason to refuse a
    /// program, so failures are ignored.
    pub fn furnish(&self) {
        for (name, contents) in [(HISTORY, ""), (SymbolsFile::USUAL_NAME, "{}"), (MINRC, "")] {
            let path = self.0.join(name);
            if !path.exists() {
                _ = self.create(&path, contents);
            }
        }
    }

    /// The path of `.minrc`, if it may hold code.
    pub fn minrc(&self) -> Option<PathBuf> {
        let path = self.0.join(MINRC);
        fs::metadata(&path).is_ok_and(|facts| facts.len() > 0).then_some(path)
    }

    /// Another min may be starting too: it must neither see half a file nor lose its own.
    fn create(&self, path: &Path, contents: &str) -> io::Result<()> {
        let mut file = temporary_names().tempfile_in(&self.0)?;
        file.write_all(contents.as_bytes())?;
        file.persist_noclobber(path)?;
        Ok(())
    }

    /// Where the shell's history is, wherever `cd` later leads.
    pub fn history(&self) -> Option<PathBuf> {
        std::path::absolute(self.0.join(HISTORY)).ok()
    }

    pub fn libraries(&self) -> Libraries {
        Libraries(self.0.join(".minlibs"))
    }
}
