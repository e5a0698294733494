//! The time of an entry. Each has a DOS time, which is local and counts in steps of two seconds;
//! most tools add an exact one in an extra field.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use chrono::{Datelike, NaiveDate, Timelike};
use min_core::host::Zone;
use zip::read::ZipFile;
use zip::{DateTime, ExtraField};

use crate::services::LocalZone;

/// The fields of PKWARE and of the old Info-ZIP, which macOS writes: the time of access, then ours.
const OLD_UNIX_FIELDS: [u16; 2] = [0x000D, 0x5855];

/// A DOS time lies between 1980 and 2107.
pub fn to_dos(timestamp: i64, zone: &LocalZone) -> Option<DateTime> {
    let local = timestamp.checked_add(zone.offset_at(timestamp).seconds_east.into())?;
    let time = chrono::DateTime::from_timestamp(local, 0)?;
    let [month, day, hour, minute, second] =
        [time.month(), time.day(), time.hour(), time.minute(), time.second()]
            .map(|part| part as u8);
    let year = time.year().try_into().ok()?;
    DateTime::from_date_and_time(year, month, day, hour, minute, second).ok()
}

fn from_dos(time: DateTime, zone: &LocalZone) -> Option<i64> {
    let date = NaiveDate::from_ymd_opt(time.year().into(), time.month().into(), time.day().into())?;
    let local = date.and_hms_opt(time.hour().into(), time.minute().into(), time.second().into())?;
    let local = local.and_utc().timestamp();
    let with_offset_at = |guess| local - i64::from(zone.offset_at(guess).seconds_east);
    // The first guess may lie on the other side of a change of the clocks.
    Some(with_offset_at(with_offset_at(local)))
}

/// The 32 bits of an extended timestamp.
pub fn to_extended(timestamp: i64) -> Option<u32> {
    u32::try_from(timestamp).or(i32::try_from(timestamp).map(i32::cast_unsigned)).ok()
}

/// The top bit means either before 1970 or after 2037, and the DOS time tells which.
fn from_extended(bits: u32, dos: Option<DateTime>) -> i64 {
    if dos.is_some_and(|dos| dos.year() >= 2038) { bits.into() } else { bits.cast_signed().into() }
}

/// Windows counts tenths of microseconds from 1601.
fn from_ntfs(ticks: u64) -> Option<SystemTime> {
    const PER_SECOND: u64 = 10_000_000;
    const SECONDS_BEFORE_1970: i64 = 11_644_473_600;
    let whole = system_time((ticks / PER_SECOND).cast_signed() - SECONDS_BEFORE_1970)?;
    whole.checked_add(Duration::from_nanos(ticks % PER_SECOND * 100))
}

fn system_time(timestamp: i64) -> Option<SystemTime> {
    let distance = Duration::from_secs(timestamp.unsigned_abs());
    if timestamp < 0 { UNIX_EPOCH.checked_sub(distance) } else { UNIX_EPOCH.checked_add(distance) }
}

/// The most exact time of last change that `entry` has.
pub fn modified(entry: &ZipFile<impl Read>, zone: &LocalZone) -> Option<SystemTime> {
    let (mut ntfs, mut extended, mut old_unix) = (None, None, None);
    for field in entry.extra_data_fields() {
        match field {
            ExtraField::Ntfs(times) if times.mtime() != 0 => ntfs = from_ntfs(times.mtime()),
            ExtraField::ExtendedTimestamp(times) => extended = times.mod_time(),
            ExtraField::Custom(field) if OLD_UNIX_FIELDS.contains(&field.header_id) => {
                let bytes = field.data.get(4..).and_then(<[u8]>::first_chunk);
                old_unix = bytes.copied().map(u32::from_le_bytes);
            }
            _ => {}
        }
    }
    let dos = entry.last_modified();
    let exact = extended.or(old_unix).map(|bits| from_extended(bits, dos));
    ntfs.or_else(|| system_time(exact.or_else(|| from_dos(dos?, zone))?))
}

pub fn set_for_folder(path: &Path, modified: SystemTime) -> io::Result<()> {
    let mut options = File::options();
    #[cfg(windows)]
    {
        use std::os::windows::fs::OpenOptionsExt;
        const WRITE_ATTRIBUTES: u32 = 0x100;
        const BACKUP_SEMANTICS: u32 = 0x0200_0000;
        options.access_mode(WRITE_ATTRIBUTES).custom_flags(BACKUP_SEMANTICS);
    }
    options.read(true).open(path)?.set_modified(modified)
}
