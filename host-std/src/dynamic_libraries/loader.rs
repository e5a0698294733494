//! Opening a file with the system's dynamic loader, in a way that a damaged file cannot crash.

use std::error::Error;
use std::io;
use std::path::{self, Path};

use libloading::Library;

use super::folder::require_file;

/// Maps the library at `path` and runs its initialisers.
pub fn open(path: &Path) -> io::Result<Library> {
    require_file(path)?;
    #[cfg(all(unix, not(target_vendor = "apple")))]
    require_whole(path)?;
    // The loader would look for a relative name along its own search path.
    let path = path::absolute(path)?;
    link(&path).map_err(|error| {
        let cause = error.source().unwrap_or(&error).to_string();
        let cause = cause.strip_prefix(&format!("{}: ", path.display())).unwrap_or(&cause);
        io::Error::other(format!("it is not a library that this system can load ({cause})"))
    })
}

#[allow(unsafe_code)]
fn link(path: &Path) -> Result<Library, libloading::Error> {
    #[cfg(unix)]
    {
        use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
        // With lazy binding, a function that is missing would end the process at its first call.
        // SAFETY: to install a library is to trust its code, initialisers included.
        unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }.map(Into::into)
    }
    #[cfg(not(unix))]
    // SAFETY: to install a library is to trust its code, initialisers included.
    unsafe {
        Library::new(path)
    }
}

/// Refuses an ELF file that was cut short: the loader would map it, and die of `SIGBUS` on touching
/// a page past its end. Whatever else is wrong with a file is left for the loader to word.
#[cfg(all(unix, not(target_vendor = "apple")))]
fn require_whole(path: &Path) -> io::Result<()> {
    use object::read::elf::{FileHeader, ProgramHeader};
    use object::{NativeEndian, ReadCache};
    #[cfg(target_pointer_width = "32")]
    type Header = object::elf::FileHeader32<NativeEndian>;
    #[cfg(target_pointer_width = "64")]
    type Header = object::elf::FileHeader64<NativeEndian>;

    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len();
    let file = ReadCache::new(file);
    let segments =
        Header::parse(&file).and_then(|header| header.program_headers(NativeEndian, &file));
    let mut ranges = segments.unwrap_or_default().iter().map(|one| one.file_range(NativeEndian));
    if ranges.any(|(start, length)| start.saturating_add(length) > size) {
        return Err(io::Error::other("the file is cut short"));
    }
    Ok(())
}
