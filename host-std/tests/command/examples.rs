//! The programs in `examples/`, used as their first lines say.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use crate::scratch_shell::assert_prints;

#[test]
fn words_are_charted() {
    let line = "echo 'Pear, pear; PLUM and apple. Plum? Pear!' > a.txt; min $EXAMPLES/words a.txt";
    assert_prints(line, "### pear (3)\n## plum (2)\n# apple (1)\n");
}

#[test]
fn a_site_is_built_twice_inside_its_source() {
    let line = r"mkdir -p in/blog; echo 'p {}' > in/style.css; echo untitled > 'in/a b.md'
        printf '# Tea & $2\n\nBoil **1 < 2**.\n\n- `pot`\n- [cup](c.html)\n' > in/blog/tea.md
        min $EXAMPLES/site in in/out > /dev/null; min $EXAMPLES/site ./in/ in/out
        cd in/out; ls | wc -l | tr -d ' '; cat style.css; tail -n +3 blog/tea.html; tail -1 pages.html";
    let expected = r#"Pages built: 2
4
p {}
<title>Tea &amp; $2</title>
<h1>Tea &amp; $2</h1>
<p>Boil <strong>1 &lt; 2</strong>.</p>
<ul><li><code>pot</code></li><li><a href="c.html">cup</a></li></ul>
<ul><li><a href="a%20b.html">a b.html</a></li><li><a href="blog/tea.html">Tea &amp; $2</a></li></ul>
"#;
    assert_prints(line, expected);
}

#[test]
fn an_access_log_is_summed_up() {
    let line = r#"min $EXAMPLES/access-log <<'END'
::1 - - [01/Mar/2024:10:00:00 +0000] "GET /b?page=2 HTTP/1.1" 200 100 "-" "curl"
::1 - - [01/Mar/2024:10:00:01 +0000] "GET /a HTTP/1.1" 404 -
a torn line

::1 - ann [01/Mar/2024:10:00:02 +0000] "POST /b HTTP/1.1" 200 23
END"#;
    let totals = "Requests: 3, bytes: 123, other lines: 2";
    assert_prints(line, &format!("{totals}\nStatuses\n  2 200\n  1 404\nPaths\n  2 /b\n  1 /a\n"));
}

#[test]
fn duplicates_are_found_by_their_contents() {
    let line = "mkdir -p d/e; echo x > d/a; echo y > d/b; echo x > d/e/c; ln -s b d/link
        min $EXAMPLES/duplicates d";
    assert_prints(line, "d/a = d/e/c\n");
}

struct NotesServer {
    process: Child,
    port: u16,
}

impl NotesServer {
    fn start(folder: &Path) -> NotesServer {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/notes-api.min");
        let mut command = Command::new(env!("CARGO_BIN_EXE_min"));
        command.args([script, "notes.json", &port.to_string()]);
        let process = command.current_dir(folder).env("HOME", folder).spawn().unwrap();
        let server = NotesServer { process, port };
        let deadline = Instant::now() + Duration::from_secs(30);
        while TcpStream::connect(("127.0.0.1", port)).is_err() {
            assert!(Instant::now() < deadline, "the server has not started");
            std::thread::sleep(Duration::from_millis(10));
        }
        server
    }

    /// The status and the body of the answer.
    fn ask(&self, request: &str, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        let headers = format!("Host: notes\r\nConnection: close\r\nContent-Length: {}", body.len());
        write!(stream, "{request} HTTP/1.1\r\n{headers}\r\n\r\n{body}").unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        let (head, body) = answer.split_once("\r\n\r\n").unwrap();
        (head.split(' ').nth(1).unwrap().parse().unwrap(), body.into())
    }
}

impl Drop for NotesServer {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[test]
fn notes_outlive_their_server() {
    let folder = tempfile::tempdir().unwrap();
    let server = NotesServer::start(folder.path());
    assert_eq!(server.ask("GET /notes", ""), (200, "[]".into()));
    for bad in ["{", "[]", r#"{"text": ["exit"]}"#] {
        assert_eq!(server.ask("POST /notes", bad).0, 400, "{bad}");
    }
    let (status, note) = server.ask("POST /notes", r#"{"text": "Buy milk"}"#);
    assert!(status == 201 && note.contains("Buy milk"), "{status} {note}");
    let id = note.split('"').nth(3).unwrap();
    drop(server);

    let server = NotesServer::start(folder.path());
    assert_eq!(server.ask(&format!("GET /notes/{id}"), ""), (200, note.clone()));
    assert_eq!(server.ask(&format!("PUT /notes/{id}"), "").0, 405);
    assert_eq!(server.ask(&format!("DELETE /notes/{id}"), "").0, 204);
    assert_eq!(server.ask(&format!("GET /notes/{id}"), "").0, 404);
}
