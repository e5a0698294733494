//! Greedy scripts under `ulimit -v`, with no flag. `MIN_TEST_KILOBYTES` sets another limit.

use std::fs::File;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::{env, thread};

use crate::{MIN, Scratch, assert_has};

/// Pushes the longest string that fits, give or take an eighth.
const LONGEST: &str = r#"4000000000 :bytes
    ((("x" bytes repeat false) (pop bytes 8 div 7 * @bytes true)) try) () while"#;
/// Pushes a list with 2^60 leaves, which shares its parts.
const SHARED: &str = r#"("leaf") (dup quote swap quote concat) 60 times"#;

fn kilobytes() -> usize {
    env::var("MIN_TEST_KILOBYTES").map_or(64_000, |size| size.parse().unwrap())
}

/// Runs `code` under the limit, with endless input.
fn confined(scratch: &Scratch, code: &str) -> Command {
    let line = format!(r#"ulimit -v {}; exec timeout 60 "$0" -e "$1" < /dev/zero"#, kilobytes());
    scratch.command("/bin/sh", &["-c", &line, MIN, code])
}

/// What is wrong, unless `code` ends with the exit code `expected` and says `words`.
fn fault(scratch: &Scratch, code: &str, expected: i32, words: &str) -> Option<String> {
    let output = confined(scratch, code).output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let is_right = output.status.code() == Some(expected) && text.contains(words);
    (!is_right).then(|| format!("{code}\n{}: {text:.300}\n", output.status))
}

/// Each of `greeds` must end the program with a report, or else be caught and let it go on.
#[track_caller]
fn assert_refused(scratch: &Scratch, greeds: &[&str], words: &str) {
    let faults = greeds.iter().flat_map(|greed| {
        let caught = format!(
            r#"(({greed}) (/message :message clear-stack message puts!)) try
            (1 1000) range (dup *) map sum puts!"#
        );
        [fault(scratch, greed, 1, words), fault(scratch, &caught, 0, "\n333833500\n")]
    });
    let faults: String = faults.flatten().collect();
    assert!(faults.is_empty(), "{faults}");
}

#[track_caller]
fn assert_run_out(scratch: &Scratch, greeds: &[&str]) {
    assert_refused(scratch, greeds, "Out of memory");
}

#[test]
fn values_that_grow() {
    let greeds = [
        r#""x" (true) (dup suffix) while"#,
        r#""x" 9000000000 repeat"#,
        "(1) (true) (dup concat) while",
        "(1 9000000000) range",
        "() (true) (quote) while",
        "() (true) (1 swap append) while",
        "0 :n {} (true) (n succ @n n n string dset) while",
        "{} (true) ({} swap %inner) while",
        "(true) (1) while",
        r#"0 :n (true) (n succ @n n string) while"#,
        r#"0 :n (true) (n succ @n "name" n string suffix parse) while"#,
    ];
    assert_run_out(&Scratch::new(), &greeds);
    // Starting a command copies the variables.
    let variables = r#"0 :n "x" 100000 repeat :long
        (((true) (n succ @n long n string put-env) while) (pop)) try "true" run"#;
    assert_eq!(fault(&Scratch::new(), variables, 1, "Out of memory"), None);
}

#[test]
fn calls_and_names_that_never_end() {
    let scratch = Scratch::new();
    scratch.write("itself.min", format!("{}\n'itself load 1", "; padding\n".repeat(20_000)));
    let greeds = [
        "(1 deeper +) :deeper deeper",
        "(1 :local (deeper) dip local) :deeper deeper",
        "((1) (pop deeper) map) :deeper deeper",
        r#"("deeper 1" eval) :deeper deeper"#,
        "0 (false) () (dup succ) (+) linrec",
        "'itself load",
    ];
    // Under a wide limit, the one on frames comes first.
    assert_refused(&scratch, &greeds, "(!) ");
    let definitions = (0..kilobytes() * 12).map(|number| format!("1 :n{number}\n"));
    scratch.write("names.min", definitions.collect::<String>());
    assert_eq!(fault(&scratch, "'names load", 1, "Out of memory"), None);
}

#[test]
fn text_of_a_value_that_shares_its_parts() {
    let uses = ["string", "to-json", "quote \"$1\" swap %", ":shared >shared", "puts"];
    let greeds = uses.map(|operator| format!("{SHARED} {operator}"));
    assert_run_out(&Scratch::new(), &greeds.each_ref().map(String::as_str));
    let printed = |value: &str| {
        let command = format!("{MIN} --max-memory 8M -e '{value} puts' 2>/dev/null");
        Scratch::new()
            .shell(&format!("ulimit -v {}; {command} | head -c 9000000 | wc -c", kilobytes()))
    };
    assert_eq!(printed(SHARED), "0");
    // A text under a gigabyte streams, so it needs no memory and ends with its reader.
    assert_eq!(printed(&SHARED.replace("60", "24")), "9000000");
}

#[test]
fn holes_in_the_heap() {
    // Each round fills memory with strings and keeps every eighth. The holes between those are too
    // small for the strings of the next round.
    let rounds = r#"() :kept () :spare
        (100 1000 10000 50000) (:bytes
            (((true) (
                ("x" bytes repeat spare append @spare) 7 times "x" bytes repeat kept append @kept
            ) while) (() @spare pop)) try
        ) foreach
        (true) ("x" 50000 repeat) while"#;
    let scratch = Scratch::new();
    assert_run_out(&scratch, &[rounds]);
    // With the limit of the meter out of reach, even the smallest blocks are refused.
    let chain = "((() (true) (quote) while) (/message puts! clear-stack)) try";
    let line = format!("ulimit -v {}; {MIN} --max-memory 64G -e '({chain}) 3 times'", kilobytes());
    assert_eq!(scratch.shell(&line), ["Out of memory"; 3].join("\n"));
}

#[test]
fn files_and_streams() {
    let scratch = Scratch::new();
    File::create(scratch.path("sparse.min")).unwrap().set_len(64 << 30).unwrap();
    scratch.shell("ln -s /dev/zero endless.min");
    // It fits as text, but not as values.
    let lists = format!("[{}[]]", "[[1]],".repeat(kilobytes() * 25));
    scratch.write("lists.json", &lists);
    scratch.write(".min_symbols", format!(r#"{{"lists": {lists}}}"#));
    scratch.write("lists.min", format!("({})", "((1)) ".repeat(kilobytes() * 25)));
    let greeds = [
        r#""sparse.min" fread"#,
        r#""/dev/zero" fread"#,
        "gets",
        "password",
        "'sparse load",
        "'endless require",
        "'lists load",
        "'lists read",
        r#""lists.json" fread from-json"#,
        r#""lists.json" dsread"#,
        r#""/dev/zero" dsread"#,
        "<lists",
        r#""yes" run"#,
    ];
    assert_run_out(&scratch, &greeds);
}

#[test]
fn listings() {
    let scratch = Scratch::new();
    let folder = vec!["n".repeat(250); 14].join("/");
    (0..100).for_each(|number| scratch.write(&format!("{folder}/{number}"), ""));
    assert_run_out(&scratch, &["(true) (. ls-r) while"]);
}

#[test]
fn archives_that_announce_many_entries() {
    let scratch = Scratch::new();
    // Only the first record of the list is there, and the rest is a hole in the file.
    let count = kilobytes() * 8;
    let program = format!(
        r#"
from struct import pack
start = {count}
size = {count} * 46
with open("many.zip", "wb") as file:
    file.seek(start)
    file.write(b"PK\1\2")
    file.seek(start + size)
    file.write(pack("<4sQHHIIQQQQ", b"PK\6\6", 44, 45, 45, 0, 0, {count}, {count}, size, start))
    file.write(pack("<4sIQI", b"PK\6\7", 0, start + size, 1))
    file.write(b"PK\5\6" + bytes(4) + b"\xff" * 12 + bytes(2))"#
    );
    scratch.run("python3", &["-c", &program]);
    assert_run_out(&scratch, &[r#""many.zip" "out" unzip"#]);
}

#[test]
fn the_longest_string_as_an_operand() {
    let scratch = Scratch::new();
    let uses = [
        "fread",
        "mkdir",
        "rmdir",
        "cd",
        "fsize",
        "ls",
        "which",
        "run",
        "get-env",
        "load",
        "dsread",
        "dsinit",
        "unzip",
        "get-content",
        "'NAME put-env",
        "dup cp",
        "dup fwrite",
        "() swap zip",
        "eval",
        "parse dequote",
        "import",
        "from-json",
        "from-yaml",
        "1 +",
    ];
    let greeds = uses.map(|operator| format!("{LONGEST} {operator}"));
    let faults: String = greeds.iter().flat_map(|code| fault(&scratch, code, 1, "(!) ")).collect();
    assert!(faults.is_empty(), "{faults}");
    let raised = format!("{{\"Long\" :error}} {LONGEST} %message raise");
    assert_eq!(fault(&scratch, &raised, 1, "xxx..."), None);
}

/// The port of a peer that sends `head` to each client, and then letters for ever.
fn endless_peer(head: &'static str) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            // An HTTP client speaks first.
            if !head.is_empty() {
                _ = stream.read(&mut [0; 1000]).and_then(|_| stream.write_all(head.as_bytes()));
            }
            while stream.write_all(&[b'x'; 64 << 10]).is_ok() {}
        }
    });
    port
}

#[test]
fn peers_that_never_stop() {
    let connect = format!(r#"{{}} socket "127.0.0.1" {} connect"#, endless_peer(""));
    let url = |head| format!(r#""http://127.0.0.1:{}/""#, endless_peer(head));
    let greeds = [
        &format!("{connect} 9000000000 recv"),
        &format!("{connect} recv-line"),
        &format!("{} get-content", url("HTTP/1.1 200 OK\r\n\r\n")),
        &format!("{} get-content", url("HTTP/1.1 200 OK\r\nContent-Length: 9000000000\r\n\r\n")),
        &format!(
            "{{\"GET\" :method {} :url}} request",
            url("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nFFFFFFFFF\r\n")
        ),
        // The request's thread must leave the address space to the script.
        &format!(
            "(({} get-content) (pop)) try () (true) (quote) while",
            url("HTTP/1.1 404 Not Found\r\n\r\n")
        ),
    ];
    assert_run_out(&Scratch::new(), &greeds.map(String::as_str));
    let endless_head = format!("{} get-content", url("HTTP/1.1 200 OK\r\nName: "));
    assert_refused(&Scratch::new(), &[&endless_head], "header is too big");
}

#[test]
fn a_crowd_of_clients_waits_its_turn() {
    let scratch = Scratch::new();
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let code = format!(r#""!" print! {{{port} :port (stop-server) :handler}} start-server"#);
    let mut server = confined(&scratch, &code).stdout(Stdio::piped()).spawn().unwrap();
    server.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let send = |text: &str| {
        let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
        stream.write_all(text.as_bytes()).unwrap();
        stream
    };
    let unfinished = format!("GET / HTTP/1.1\r\nName: {}", "x".repeat(60_000));
    drop((0..800).map(|_| send(&unfinished)).collect::<Vec<_>>());
    let mut answer = String::new();
    send("GET / HTTP/1.0\r\n\r\n").read_to_string(&mut answer).unwrap();
    assert_has(&answer, &["200 OK"]);
    assert!(server.wait().unwrap().success());
}
