//! The local time zone.

use min_core::host::{Zone, ZoneOffset};

use super::Environment;

/// The zone that `TZ` names at each use, or else the system's. An unknown name means UTC.
///
/// Only Unix systems read `TZ`, and `TZDIR` for a folder of zone files to try first.
pub struct LocalZone(platform::Rules);

impl LocalZone {
    /// The zone of this environment's `TZ`. No file is read before the first use.
    pub fn new(environment: Environment) -> LocalZone {
        LocalZone(platform::Rules::new(environment))
    }
}

impl Zone for LocalZone {
    fn offset_at(&self, timestamp: i64) -> ZoneOffset {
        self.0.offset_at(timestamp).unwrap_or_default()
    }
}

/// chrono's `Local` hides the summer-time flag and notices a new `TZ` up to a second late, so the
/// zone files are read with `tz`, from which chrono's own reader derives.
#[cfg(unix)]
mod platform {
    use std::cell::RefCell;
    use std::error::Error;
    use std::ffi::OsString;
    use std::fs::File;
    use std::io::Read;
    use std::path::Path;

    use tz::{TimeZone, TimeZoneSettings};

    use super::{Environment, ZoneOffset};

    pub struct Rules {
        environment: Environment,
        /// The last choice, and the zone that it names.
        loaded: RefCell<Option<(Choice, Option<TimeZone>)>>,
    }

    /// The values of `TZ` and `TZDIR`.
    type Choice = [Option<OsString>; 2];

    impl Rules {
        pub fn new(environment: Environment) -> Rules {
            Rules { environment, loaded: RefCell::new(None) }
        }

        pub fn offset_at(&self, timestamp: i64) -> Option<ZoneOffset> {
            let choice = ["TZ", "TZDIR"].map(|name| self.environment.get(name));
            let mut loaded = self.loaded.borrow_mut();
            loaded.take_if(|(known, _)| *known != choice);
            let (_, zone) = loaded.get_or_insert_with(|| {
                let zone = load(&choice);
                (choice, zone)
            });
            let zone = zone.as_ref()?.as_ref();
            // A file without a rule for the future stays as its last change has left it.
            let last =
                || zone.local_time_types().get(zone.transitions().last()?.local_time_type_index());
            let local = zone.find_local_time_type(timestamp).ok().or_else(last)?;
            Some(ZoneOffset { seconds_east: local.ut_offset(), is_summer_time: local.is_dst() })
        }
    }

    fn read_zone_file(path: &Path) -> Result<Vec<u8>, Box<dyn Error + Send + Sync>> {
        // `TZ` may name any file, an endless one too.
        const LARGEST_ZONE_FILE: u64 = 1 << 20;
        // Opening a pipe would wait for a writer.
        if !path.is_file() {
            return Err("not a regular file".into());
        }
        let mut bytes = Vec::new();
        File::open(path)?.take(LARGEST_ZONE_FILE).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn load([name, folder]: &Choice) -> Option<TimeZone> {
        let settings = TimeZoneSettings::new(TimeZoneSettings::DEFAULT_DIRECTORIES, |path| {
            read_zone_file(path.as_ref())
        });
        let Some(name) = name else { return settings.parse_local().ok() };
        let name = name.to_str()?;
        if let Some(folder) = folder.as_ref().filter(|folder| !folder.is_empty())
            && let file = Path::new(folder).join(name.strip_prefix(':').unwrap_or(name))
            && let Ok(bytes) = read_zone_file(&file)
        {
            return TimeZone::from_tz_data(&bytes).ok();
        }
        // Summer time without dates has those of the United States, as in the C library.
        let undated = || of_rule(&format!("{name},M3.2.0,M11.1.0"));
        settings.parse_posix_tz(name).ok().or_else(|| of_rule(name)).or_else(undated)
    }

    /// The crate takes hours of change beyond 0 to 24, as Israel's and Greenland's, only from the
    /// end of a zone file. So this makes a file that holds nothing but `rule`.
    fn of_rule(rule: &str) -> Option<TimeZone> {
        // Version 3, no changes, and one unnamed type of time that is never used.
        let mut block = [0; 51];
        block[..5].copy_from_slice(b"TZif3");
        (block[39], block[43]) = (1, 1);
        TimeZone::from_tz_data(&[&block[..], &block, b"\n", rule.as_bytes(), b"\n"].concat()).ok()
    }
}

#[cfg(not(unix))]
mod platform {
    use chrono::{DateTime, Datelike, Local, TimeZone, Utc};

    use super::{Environment, ZoneOffset};

    pub struct Rules;

    impl Rules {
        pub fn new(_: Environment) -> Rules {
            Rules
        }

        pub fn offset_at(&self, timestamp: i64) -> Option<ZoneOffset> {
            let east = |time: DateTime<Utc>| time.with_timezone(&Local).offset().local_minus_utc();
            let time = DateTime::from_timestamp(timestamp, 0)?;
            let first_of = |month| Utc.with_ymd_and_hms(time.year(), month, 1, 0, 0, 0).single();
            // chrono has no summer-time flag, but January or July is winter everywhere.
            let winter = east(first_of(1)?).min(east(first_of(7)?));
            Some(ZoneOffset { seconds_east: east(time), is_summer_time: east(time) > winter })
        }
    }
}
