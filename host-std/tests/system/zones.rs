//! Local time, against the C library's. This needs the zone files and `python3`.

use crate::Scratch;

#[test]
fn offsets_are_those_of_the_c_library() {
    let scratch = Scratch::new();
    // 1971, both sides of Europe's gap and overlap and of Israel's gap in 2024, and 2100.
    let times = "47000000 1711846799 1711846800 1729990799 1729990800 1711670399 1711670400 \
                 4102444800 4118000000";
    let oracle = format!(
        "import time\nfor t in map(time.localtime, map(int, '{times}'.split())): \
         print(-t.tm_gmtoff, str(t.tm_isdst > 0).lower())"
    );
    let code =
        format!(r#"({times}) (timeinfo dup /timezone print! " " print! /dst puts!) foreach"#);
    for zone in [
        "Europe/Rome",
        ":Australia/Lord_Howe",
        "Africa/Monrovia",
        "America/Nuuk",
        "<+0545>-5:45",
        "CET-1CEST,M3.5.0,M10.5.0/3",
        "IST-2IDT,M3.4.4/26,M10.5.0",
        "<-02>2<-01>,M3.5.0/-1,M10.5.0/0",
        "Nowhere/Town",
        "",
    ] {
        let run = |program: &str, arguments| {
            scratch.command(program, arguments).env("TZ", zone).output().unwrap().stdout
        };
        let (ours, theirs) = (["-e", &code], ["-c", &oracle]);
        let [ours, theirs] =
            [run(crate::MIN, &ours), run("python3", &theirs)].map(String::from_utf8);
        assert_eq!(ours.as_ref().unwrap().lines().count(), 9, "{zone}");
        assert_eq!(ours, theirs, "{zone}");
    }
}

#[test]
fn summer_time_without_dates_has_those_of_the_united_states() {
    let code = r#""AAA3BBB" 'TZ put-env (1710046799 1710046800) (timeinfo /timezone) map"#;
    assert_eq!(Scratch::new().min(code), "((10800 7200))");
}

#[test]
fn a_zone_that_is_no_regular_file_means_utc() {
    let scratch = Scratch::new();
    scratch.shell("mkfifo pipe");
    for zone in [scratch.path("pipe"), "/dev/zero".into()] {
        assert_eq!(scratch.min(&format!("{zone:?} 'TZ put-env 0 timeinfo /timezone")), "(0)");
    }
}

#[test]
fn tzdir_is_searched_first_and_read_at_each_use() {
    let scratch = Scratch::new();
    scratch.shell(
        "mkdir -p z/Europe; cp /usr/share/zoneinfo/Asia/Tokyo z/Europe/Rome; cp z/*/* z/Here",
    );
    let code = r#"(0 "zzz" tformat) :offset "Here" 'TZ put-env offset "z" 'TZDIR put-env offset
        (":Here" "Europe/Rome" "Asia/Dubai" "AAA3") ('TZ put-env offset) map"#;
    assert_eq!(scratch.min(code), r#"("+00:00" "+09:00" ("+09:00" "+09:00" "+04:00" "-03:00"))"#);
}
