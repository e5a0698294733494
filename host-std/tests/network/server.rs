//! The server, against curl and against clients that curl cannot play.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use crate::{assert_fails, free_port, listener, min};

struct Server {
    child: Child,
    port: u16,
    _home: TempDir,
}

impl Server {
    /// Runs `before`, serves until a request for `/stop`, and prints the stack.
    fn start(before: &str, handler: &str) -> Server {
        let (home, port) = (tempfile::tempdir().unwrap(), free_port());
        let code = format!(
            r#"{before} "!" print!
            {{{port} :port (
                dup /url :url
                (url "/stop" ==) (((stop-server) ("caught" puts!) ("finally" puts!)) try) when
                {handler}
            ) :handler}} start-server get-stack puts!"#
        );
        let mut command = min(home.path(), &code);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // Output is flushed when the server first waits, so by then the port is open.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        Server { child, port, _home: home }
    }

    /// What curl prints. A word that starts with `/` is a path on this server.
    fn curl(&self, words: &[&str]) -> String {
        let origin = format!("http://127.0.0.1:{}", self.port);
        let words =
            words.iter().map(|word| [if word.starts_with('/') { &origin } else { "" }, word]);
        let mut curl = Command::new("curl");
        curl.args(["-q", "-sS", "--noproxy", "*", "--max-time", "20"]);
        let output = curl.args(words.map(|parts| parts.concat())).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    fn open(&self, text: &str) -> TcpStream {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
        stream.write_all(text.as_bytes()).unwrap();
        stream
    }

    /// All that the server says to `text`, less the `Date` that each answer must have.
    fn raw(&self, text: &str) -> String {
        let (mut stream, mut answer) = (self.open(text), String::new());
        stream.shutdown(Shutdown::Write).unwrap();
        stream.read_to_string(&mut answer).unwrap();
        let is_date = |line: &&str| line.starts_with("Date: ") && line.ends_with(" GMT\r\n");
        let (dates, rest): (Vec<_>, Vec<_>) = answer.split_inclusive('\n').partition(is_date);
        let finals = answer.matches("HTTP/1.").count();
        assert_eq!(dates.len(), finals, "{answer}");
        rest.concat()
    }

    /// Stops it, and gives its stdout and stderr.
    fn stop(mut self) -> (String, String) {
        let answer = self.curl(&["-i", "/stop"]);
        assert!(answer.starts_with("HTTP/1.1 200 OK\r\n") && answer.ends_with("\r\n\r\n"));
        let (mut stdout, mut stderr) = (String::new(), String::new());
        self.child.stdout.take().unwrap().read_to_string(&mut stdout).unwrap();
        self.child.stderr.take().unwrap().read_to_string(&mut stderr).unwrap();
        assert!(self.child.wait().unwrap().success(), "{stderr}");
        (stdout, stderr)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn the_handler_gets_the_request_as_it_was_sent() {
    let server = Server::start("", "string :text {} text %body");
    let headers = ["Host: h", "User-Agent:", "Accept: a, b", "Content-Type:", "X-A: 1", "x-a: 2"];
    let mut words: Vec<_> = headers.iter().flat_map(|header| ["-H", header]).collect();
    words.extend(["-H", "Transfer-Encoding: chunked", "-d", "data", "/p%20q?x=1"]);
    assert_eq!(
        server.curl(&words),
        r#"{"data" :body {"a, b" :accept "h" :host "chunked" :transfer-encoding "1, 2" :x-a} :headers "127.0.0.1" :hostname "POST" :method "/p%20q?x=1" :url "1.1" :version}"#
    );
    assert!(server.curl(&["--http1.0", "/"]).ends_with(r#""1.0" :version}"#));
}

#[test]
fn the_answer_holds_the_given_headers_and_the_true_length() {
    let server = Server::start("", "/body eval");
    let answer = |code: &str| {
        server.raw(&format!(
            "PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: {}\r\n\r\n{code}",
            code.len()
        ))
    };
    assert_eq!(answer("()"), "HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n");
    assert_eq!(
        answer(r#"{404 :status "no" :body {99 :content-length 7 :x-n} :headers}"#),
        "HTTP/1.1 404 Not Found\r\nContent-Length: 2\r\nX-N: 7\r\n\r\nno"
    );
    assert_eq!(answer("{599 :status}"), "HTTP/1.1 599 \r\nContent-Length: 0\r\n\r\n");
    assert_eq!(
        answer(r#"{((set-cookie "a=1") (x 1) ("set-cookie" "b=2") (Set-Cookie "c=3")) :headers}"#),
        "HTTP/1.1 200 OK\r\nSet-Cookie: a=1\r\nSet-Cookie: b=2\r\nSet-Cookie: c=3\r\nX: 1\r\n\
         Content-Length: 0\r\n\r\n"
    );
    let broken = [
        "nowhere",
        "clear-stack",
        "5",
        "{100 :status}",
        "{101 :status}",
        "{600 :status}",
        r#"{"200" :status}"#,
        "{5 :body}",
        "{5 :headers}",
        r#"{{"a\r\nSet-Cookie: b" :x} :headers}"#,
    ];
    for code in broken {
        let expected = "HTTP/1.1 500 Internal Server Error\r\nContent-Length: 0\r\n\r\n";
        assert_eq!(answer(code), expected, "{code}");
    }
    let (_, log) = server.stop();
    assert_eq!(log.lines().filter(|line| line.starts_with("(!) ")).count(), broken.len(), "{log}");
}

#[test]
fn the_server_has_a_stack_of_its_own_and_the_callers_scope() {
    let handler = r#"pop succ count succ @count (url "/fail" ==) (clear-stack nowhere) when
        dup count + string :text {} text %body"#;
    let server = Server::start("0 :count 100", handler);
    assert_eq!(server.curl(&["/", "/fail", "/"]), "102105");
    let (output, log) = server.stop();
    assert_eq!(output, "finally\n(100)\n");
    assert!(log.contains("[nowhere]"), "{log}");
}

#[test]
fn nothing_of_a_finished_request_stays_on_the_stack() {
    let report = "get-stack string :seen {} seen %body";
    for (work, expected) in [
        ("", "(7)(7)(7)"),
        ("dup /headers 1 2", "(7)(7)(7)"),
        (r#"1 %changed"#, "(7)(7)(7)"),
        ("swap succ", "(7)(8)(9)"),
    ] {
        let handler = format!(r#"(url "/see" ==) (pop {report}) ({work} {{}}) if"#);
        let server = Server::start("7", &handler);
        assert_eq!(server.curl(&["/see", "/", "/see", "/", "/see"]), expected, "{work}");
    }
}

#[test]
fn finished_requests_take_no_memory() {
    for handler in ["{}", ":kept {}", "/body :kept scope {}", "dup /body (nowhere) dip"] {
        let (home, port) = (tempfile::tempdir().unwrap(), free_port());
        let code = format!(r#""!" print! {{{port} :port ({handler}) :handler}} start-server"#);
        let mut command = min(home.path(), &code);
        command.arg("--max-memory=30M").stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut server = Server { child: command.spawn().unwrap(), port, _home: home };
        server.child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let request =
            format!("PUT / HTTP/1.0\r\nContent-Length: 1000000\r\n\r\n{}", "x".repeat(1_000_000));
        let first = server.raw(&request);
        assert_eq!(first.contains(" 200 "), !handler.contains("nowhere"), "{handler}: {first}");
        for _ in 0..50 {
            assert_eq!(server.raw(&request), first, "{handler}");
        }
        server.child.kill().unwrap();
        let mut log = String::new();
        server.child.stderr.take().unwrap().read_to_string(&mut log).unwrap();
        assert!(!log.contains("memory"), "{handler}: {log}");
    }
}

#[test]
fn every_form_of_request_reaches_the_handler() {
    let handler = r#":got url got /headers string got /body :b :h :u "$1 $2 $3" (u h b) =% :text
        {} text %body"#;
    let server = Server::start("", handler);
    for (request, seen) in [
        ("POST / HTTP/1.1\r\nHost: [::1]:80\r\n\r\n", r#"/ {"[::1]:80" :host} "#),
        ("POST / HTTP/1.0\r\n\r\n", "/ {} "),
        ("OPTIONS * HTTP/1.1\r\nHost:\r\n\r\n", r#"* {"" :host} "#),
        ("GET http://a:1/p?q HTTP/1.1\r\nHost: b\r\n\r\n", r#"/p?q {"a:1" :host} "#),
        ("GET http://a?q HTTP/1.1\r\nHost: a\r\n\r\n", r#"/?q {"a" :host} "#),
        ("GET http://a HTTP/1.1\r\nHost: a\r\n\r\n", r#"/ {"a" :host} "#),
        ("GET / HTTP/1.0\r\nCookie: a=1\r\nCookie: b=2\r\n\r\n", r#"/ {"a=1; b=2" :cookie} "#),
        (
            "PUT / HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: chunked\r\n\r\n2;a=b\r\nok\r\n0\r\nHost: t\r\n\r\n",
            r#"/ {"h" :host "chunked" :transfer-encoding} ok"#,
        ),
    ] {
        let answer = server.raw(request);
        assert!(answer.ends_with(&format!("\r\n\r\n{seen}")), "{request}: {answer}");
    }
    let mut waiting = server
        .open("PUT / HTTP/1.1\r\nHost: h\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n");
    let mut interim = [0; 25];
    waiting.read_exact(&mut interim).unwrap();
    assert_eq!(&interim, b"HTTP/1.1 100 Continue\r\n\r\n");
}

#[test]
fn only_answers_that_can_have_a_body_have_a_length() {
    let server = Server::start("", "/headers /x-code eval");
    for (line, response, expected) in [
        ("GET /", r#"{204 :status "no" :body {2 :content-length} :headers}"#, "204 No Content"),
        ("HEAD /", "{204 :status {2 :content-length} :headers}", "204 No Content"),
        ("GET /", r#"{205 :status "no" :body}"#, "205 Reset Content\r\nContent-Length: 0"),
        ("GET /", r#"{304 :status "no" :body}"#, "304 Not Modified"),
        ("HEAD /", r#"{"no" :body}"#, "200 OK\r\nContent-Length: 2"),
        ("HEAD /", "{{9 :content-length} :headers}", "200 OK\r\nContent-Length: 9"),
        ("HEAD /", "{}", "200 OK"),
        ("CONNECT h:1", r#"{"no" :body}"#, "200 OK"),
    ] {
        let answer =
            server.raw(&format!("{line} HTTP/1.1\r\nHost: h\r\nX-Code: {response}\r\n\r\n"));
        assert_eq!(answer, format!("HTTP/1.1 {expected}\r\n\r\n"), "{line} {response}");
    }
}

#[test]
fn connections_are_kept_and_may_pipeline() {
    let server = Server::start("", "pop {} url %body");
    assert_eq!(server.curl(&["-w", " %{num_connects} ", "/a", "/b"]), "/a 1 /b 0 ");
    let head = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n";
    let answers =
        server.raw("HEAD /a HTTP/1.1\r\nHost: h\r\n\r\nGET /b HTTP/1.1\r\nHost: h\r\n\r\n");
    assert_eq!(answers, format!("{head}{head}/b"));
}

#[test]
fn bad_requests_never_reach_the_handler() {
    const MOST: usize = 8 << 20;
    let server = Server::start("", "/body length puts! {}");
    let sized = |size| {
        format!("PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: {size}\r\n\r\n{}", "x".repeat(size))
    };
    let chunked = "POST / HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: chunked\r\n\r\n";
    for (request, status) in [
        ("nonsense\r\n\r\n".into(), 400),
        ("BREW / HTTP/1.1\r\nHost: h\r\n\r\n".into(), 400),
        (format!("{chunked}zz\r\n"), 400),
        ("PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\nhalf".into(), 400),
        ("GET / HTTP/1.1\r\n\r\n".into(), 400),
        ("GET http://h/ HTTP/1.1\r\n\r\n".into(), 400),
        ("GET / HTTP/1.0\r\nHost: h\r\nHost: h\r\n\r\n".into(), 400),
        ("GET / HTTP/1.1\r\nHost: a b\r\n\r\n".into(), 400),
        ("GET / HTTP/1.1\r\nHost: me@h\r\n\r\n".into(), 400),
        ("GET / HTTP/1.1\r\nHost: h:port\r\n\r\n".into(), 400),
        ("GET / HTTP/1.1\r\nHost : h\r\n\r\n".into(), 400),
        ("GET / HTTP/1.1\r\nHost: h\r\nX: a\r\n b\r\n\r\n".into(), 400),
        ("GET * HTTP/1.1\r\nHost: h\r\n\r\n".into(), 400),
        ("GET word HTTP/1.1\r\nHost: h\r\n\r\n".into(), 400),
        ("PUT / HTTP/1.0\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nab".into(), 400),
        (format!("{chunked}2\r\nab\r\n"), 400),
        (chunked.replace("chunked", "gzip"), 400),
        (chunked.replace("chunked", "gzip, chunked") + "1\r\nz\r\n0\r\n\r\n", 501),
        (sized(MOST + 1), 413),
        (format!("{chunked}{:x}\r\n{}\r\n0\r\n\r\n", MOST + 1, "x".repeat(MOST + 1)), 413),
        (format!("GET / HTTP/1.1\r\nHost: h\r\nX: {}\r\n\r\n", "x".repeat(70_000)), 431),
        (format!("GET / HTTP/1.1\r\nHost: h\r\n{}\r\n", "X: x\r\n".repeat(100)), 431),
        (
            format!("GET / HTTP/1.1\r\nHost: h\r\n{}\r\n", format!("X: {:600}\r\n", 1).repeat(99)),
            200,
        ),
        (sized(MOST), 200),
    ] {
        let answer = server.raw(&request);
        assert!(answer[8..].starts_with(&format!(" {status} ")), "{request:.60}: {answer}");
    }
    assert_eq!(server.stop().0, format!("0\n{MOST}\nfinally\n()\n"));
}

#[test]
fn slow_clients_hold_up_neither_others_nor_the_stop() {
    let handler = r#"pop {} (url "/big" ==) ("x" 30000000 repeat) (url) if %body"#;
    let server = Server::start("", handler);
    let slow = ["", "GET / HT", "PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\nhalf"];
    let _slow = slow.map(|text| server.open(text));
    let mut not_reading = server.open("GET /big HTTP/1.1\r\nHost: h\r\n\r\n");
    not_reading.read_exact(&mut [0]).unwrap();
    assert_eq!(server.curl(&["/quick"]), "/quick");
    assert_eq!(server.stop(), ("finally\n()\n".into(), String::new()));
}

#[test]
fn a_stopped_server_frees_its_port() {
    let port = free_port();
    let scratch = tempfile::tempdir().unwrap();
    let code =
        format!(r#"("!" print! {{{port} :port (stop-server) :handler}} start-server) 2 times"#);
    let mut command = min(scratch.path(), &code);
    let child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut server = Server { child, port, _home: scratch };
    for _ in 0..2 {
        server.child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        assert_eq!(server.curl(&["-w", "%{http_code}", "/"]), "200");
    }
    assert!(server.child.wait().unwrap().success());
}

#[test]
fn a_taken_port_is_an_error() {
    let (_taken, port) = listener();
    let code = format!("{{{port} :port () :handler}} start-server");
    assert_fails(&code, "IOError", &[&format!("127.0.0.1:{port}"), "in use"]);
}
