//! The command's files in the home folder.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::dynamic_libraries::Libraries;
use crate::os;
use crate::os::replace::temporary_names;
use crate::services::SymbolsFile;

const HISTORY: &str = ".min_history";

pub(super) struct Home(PathBuf);

impl Home {
    pub fn find() -> Option<Home> {
        os::home_folder().map(Home)
    }

    /// Creates the files that are missing, and gives the path of `.minrc` if it may hold code.
    /// A home that cannot be written is no reason to refuse a program, so failures are ignored.
    pub fn furnish(&self) -> Option<PathBuf> {
        let ensure = |name, contents| {
            let path = self.0.join(name);
            match fs::metadata(&path) {
                Ok(facts) => (facts.len() > 0).then_some(path),
                Err(_) => {
                    _ = self.create(&path, contents);
                    None
                }
            }
        };
        ensure(HISTORY, "");
        ensure(SymbolsFile::USUAL_NAME, "{}");
        ensure(".minrc", "")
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
