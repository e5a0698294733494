//! ZIP archives. Contents are streamed, so only the list of names takes memory.

mod metered;
mod modes;
mod names;
mod pack;
mod times;
mod unpack;

use std::io::{self, Read, Write};

use min_core::{Args, Budget, Next, Op, Result, Str, Value, Vm, invalid};
use zip::result::{ZipError, ZipResult};

use crate::os::{self, OrFail};
use crate::services::{Environment, LocalZone};

pub(super) static OPS: &[Op] = &[
    Op::new("zip", "quot 'sym ... ->", zip)
        .doc(
            "Packs a list of files into a new archive; the two operands may come in either order. \
             Files below the current folder keep their paths, and folders are skipped.",
        )
        .example(
            r#""d" mkdir "" "d/a" fwrite "d" ls-r "d.zip" zip "d.zip" "out" unzip "out" ls-r"#,
            r#"(("out/d" "out/d/a"))"#,
        ),
    Op::new("unzip", "'sym ... 'sym ->", unzip)
        .doc(
            "Unpacks the lower archive into the upper folder, or an archive on top into the \
             current one, with its times and permissions. An archive with a name that leads outside \
             the folder, or to the archive itself, is refused whole.",
        )
        .example(
            r#""milk" "a" fwrite ("a") "a.zip" zip "a" rm "a.zip" unzip "a" fread"#,
            r#"("milk")"#,
        ),
];

fn zip(vm: &mut Vm, _: Args) -> Result<Next> {
    let (upper, lower) = (vm.pop()?, vm.pop()?);
    let is_list_on_top =
        upper.as_quot().is_some() && (upper.as_name().is_none() || lower.as_str().is_some());
    let (files, archive) = if is_list_on_top { (upper, lower) } else { (lower, upper) };
    let files = files
        .as_quot()
        .ok_or_else(|| invalid!("Expected a list of files, but got {}", files.type_name()))?;
    pack::pack(vm, files, path_in(&archive)?)?;
    Ok(Next::Done)
}

fn unzip(vm: &mut Vm, args: Args) -> Result<Next> {
    let upper = args.str(0);
    if os::path(upper)?.is_file() {
        unpack::unpack(upper, b".", &zone(vm), vm.budget())?;
    } else {
        unpack::unpack(path_in(&vm.pop()?)?, upper, &zone(vm), vm.budget())?;
    }
    Ok(Next::Done)
}

fn zone(vm: &Vm) -> LocalZone {
    LocalZone::new(Environment::clone(&vm.state_or_default()))
}

fn path_in(value: &Value) -> Result<&Str> {
    value.as_name().ok_or_else(|| invalid!("Expected a path, but got {}", value.type_name()))
}

/// Leaves out the crate's words around a failure of the system.
fn plain<T>(outcome: ZipResult<T>) -> io::Result<T> {
    outcome.map_err(|error| match error {
        ZipError::Io(cause) => cause,
        other => io::Error::other(other),
    })
}

/// `io::copy` that can be interrupted, and that tells which of the two named ends has failed.
fn transfer(
    (source, source_name): (&mut dyn Read, &[u8]),
    (sink, sink_name): (&mut dyn Write, &[u8]),
    budget: &Budget,
) -> Result<()> {
    let mut piece = [0; 64 << 10];
    loop {
        budget.check_stop()?;
        match source.read(&mut piece).or_fail("read", source_name)? {
            0 => return Ok(()),
            length => {
                budget.work(length / os::BYTES_PER_STEP)?;
                sink.write_all(&piece[..length]).or_fail("write", sink_name)?;
            }
        }
    }
}
