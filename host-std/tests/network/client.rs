//! The client, against Python's server.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use min_core::{ErrorKind, Limits};

use crate::{assert_fails, assert_stack, free_port, listener};

pub struct Peer {
    child: Child,
    pub port: u16,
}

impl Peer {
    pub fn start(certificate_and_key: &[&Path]) -> Peer {
        let mut command = Command::new("python3");
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/network/peer.py"));
        command.args(certificate_and_key).stdin(Stdio::piped()).stdout(Stdio::piped());
        let (mut child, mut port) = (command.spawn().unwrap(), String::new());
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut port).unwrap();
        Peer { child, port: port.trim().parse().unwrap() }
    }

    /// A URL, as a min string.
    fn url(&self, path: &str) -> String {
        format!(r#""http://127.0.0.1:{}{path}""#, self.port)
    }

    /// Code that sends a request.
    fn request(&self, method: &str, path: &str, fields: &str) -> String {
        format!(r#"{{"{method}" :method {} :url {fields}}} request"#, self.url(path))
    }

    /// Code that sends a request, and pushes what the server saw: its line, the names of its
    /// headers and its body.
    fn seen(&self, method: &str, path: &str, fields: &str) -> String {
        let request = self.request(method, path, fields);
        format!("{request} /body from-json :seen seen /line seen /headers dkeys seen /body")
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // Waiting closes its stdin, which ends it.
        self.child.wait().unwrap();
    }
}

#[test]
fn a_request_sends_only_what_it_should() {
    let peer = Peer::start(&[]);
    let port = peer.port;
    assert_stack(
        &format!(r#""http://me:secret@127.0.0.1:{port}?a b#part" get-content from-json"#),
        &format!(
            r#"({{"" :body {{"127.0.0.1:{port}" :host "min http-module/0.29.1" :user-agent}} :headers "GET /?a%20b" :line}})"#
        ),
    );
    let with_length = r#"("content-length" "host" "user-agent")"#;
    for method in ["POST", "DELETE", "OPTIONS", "TRACE"] {
        assert_stack(&peer.seen(method, "/", ""), &format!(r#"("{method} /" {with_length} "")"#));
    }
    assert_stack(
        &peer.seen("GET", "/", r#""b" :body"#),
        &format!(r#"("GET /" {with_length} "b")"#),
    );
    let given = r#"{"me" :User-Agent "there" :HOST 1.5 :x-n 1 :Content-Length} :headers "b" :body"#;
    assert_stack(
        &format!("{} /body from-json /headers", peer.request("PUT", "/", given)),
        r#"({"1" :content-length "there" :host "me" :user-agent "1.5" :x-n})"#,
    );
    let repeated = peer.request("GET", "/", r#"((x-a 1) (x-b 2) ("x-a" 3) (X-A 4)) :headers"#);
    assert_stack(&format!("{repeated} /body from-json /headers /x-a"), r#"("1|3|4")"#);
}

#[test]
fn bad_requests_are_refused_before_connecting() {
    let (listener, port) = listener();
    let request =
        |change| format!(r#"{{"GET" :method "http://127.0.0.1:{port}/" :url}} {change} request"#);
    for (change, word) in [
        (r#"(("a\r\nb" "c")) %headers"#, "header name"),
        (r#"(("a b" "c")) %headers"#, "header name"),
        (r#"{"b\nc" :a} %headers"#, "line break"),
        (r#"{true :a} %headers"#, "bool"),
        (r#"{5 :content-length} %headers"#, "content-length"),
        (r#"{"gzip" :transfer-encoding} %headers"#, "chunked"),
        (r#"((a "b") (a "c\r\nd: e")) %headers"#, "line break"),
        (r#"dup /url "\r\nx: y" suffix %url"#, "line break"),
        ("5 %body", "body"),
        (r#""get" %method"#, "method"),
    ] {
        assert_fails(&request(change), "MinInvalidError", &[word]);
    }
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err());
}

#[test]
fn bodies_end_by_length_chunks_or_close() {
    let peer = Peer::start(&[]);
    assert_stack(&format!("{} get-content", peer.url("/chunked")), r#"("abc")"#);
    assert_stack(
        &format!("{} dup /body length %body", peer.request("GET", "/until-close", "")),
        r#"({3 :body {"1, 2, 3" :x-twice} :headers 200 :status "1.0" :version})"#,
    );
    assert_stack(&format!("{} /body", peer.request("HEAD", "/", "")), r#"("")"#);
    assert_stack(&format!("{} /body", peer.request("GET", "/not-modified", "")), r#"("")"#);
    assert_stack(&format!("{} get-content", peer.url("/early-hints")), r#"("abc")"#);
    for path in ["/short", "/short-chunked"] {
        assert_fails(&format!("{} get-content", peer.url(path)), "IOError", &[path]);
    }
}

#[test]
fn a_response_may_have_128_headers() {
    let peer = Peer::start(&[]);
    assert_stack(&format!("{} get-content", peer.url("/headers/128")), r#"("")"#);
    assert_fails(&format!("{} get-content", peer.url("/headers/129")), "IOError", &["headers"]);
}

#[test]
fn proxy_variables_are_ignored() {
    let (peer, home) = (Peer::start(&[]), tempfile::tempdir().unwrap());
    let mut min = crate::min(home.path(), &format!("{} get-content puts", peer.url("/chunked")));
    let proxy = Peer::start(&[]);
    let address = format!("http://127.0.0.1:{}", proxy.port);
    min.envs(["ALL_PROXY", "HTTP_PROXY", "http_proxy"].map(|name| (name, &address)));
    assert_eq!(min.output().unwrap().stdout, b"abc\n");
}

#[test]
fn failures_name_the_url_and_the_cause() {
    let peer = Peer::start(&[]);
    assert_stack(&format!("{} /status", peer.request("GET", "/status/404", "")), "(404)");
    let missing = format!("{} get-content", peer.url("/status/404"));
    assert_fails(&missing, "IOError", &["/status/404", "404 Not Found"]);
    let url = format!("http://127.0.0.1:{}/", free_port());
    assert_fails(&format!("{url:?} get-content"), "IOError", &[&url, "refused"]);
}

#[test]
fn five_redirects_are_followed() {
    let peer = Peer::start(&[]);
    let code = format!("{} get-content from-json /line", peer.url("/hops/5"));
    assert_stack(&code, r#"("GET /hops/0")"#);
    let code = format!("{} dup /status swap /body", peer.request("GET", "/hops/6", ""));
    assert_stack(&code, r#"(302 "1")"#);
    assert_stack(&format!("{} /status", peer.request("GET", "/status/300?/", "")), "(300)");
    assert_fails(&format!("{} get-content", peer.url("/no-location")), "IOError", &["Location"]);
}

#[test]
fn a_redirect_keeps_the_method_or_turns_into_get() {
    let peer = Peer::start(&[]);
    let fields = r#""data" :body {"text/plain" :content-type} :headers"#;
    for status in [301, 302, 303] {
        let path = format!("/status/{status}?../a/./b");
        assert_stack(&peer.seen("PUT", &path, fields), r#"("GET /a/b" ("host" "user-agent") "")"#);
        let head = peer.request("HEAD", &path, "");
        assert_stack(&format!("{head} dup /status swap /headers /x-method"), r#"(200 "HEAD")"#);
    }
    for status in [307, 308] {
        assert_stack(
            &peer.seen("PUT", &format!("/status/{status}?/a"), fields),
            r#"("PUT /a" ("content-length" "content-type" "host" "user-agent") "data")"#,
        );
    }
}

#[test]
fn credentials_stay_with_their_origin() {
    let (peer, other) = (Peer::start(&[]), Peer::start(&[]));
    let given = r#"{"a" :authorization "c" :cookie "h" :host "p" :proxy-authorization "x" :x-other} :headers"#;
    let seen_at = |port: u16| {
        let request = peer.request("GET", &format!("/status/302?//127.0.0.1:{port}"), given);
        format!(r#"{request} /body from-json /headers "user-agent" ddel"#)
    };
    assert_stack(
        &seen_at(peer.port),
        r#"({"a" :authorization "c" :cookie "h" :host "p" :proxy-authorization "x" :x-other})"#,
    );
    let expected = format!(r#"({{"127.0.0.1:{}" :host "x" :x-other}})"#, other.port);
    assert_stack(&seen_at(other.port), &expected);
}

#[test]
fn a_download_replaces_the_file_only_when_complete() {
    let (peer, scratch) = (Peer::start(&[]), tempfile::tempdir().unwrap());
    let file = scratch.path().join("page");
    fs::write(&file, "old").unwrap();
    for path in ["/short", "/short-chunked", "/status/500"] {
        assert_fails(&format!("{} {file:?} download", peer.url(path)), "IOError", &[path]);
        assert_eq!(fs::read(&file).unwrap(), b"old");
    }
    assert_stack(&format!("{} {file:?} download", peer.url("/status/302?/chunked")), "()");
    assert_eq!(fs::read(&file).unwrap(), b"abc");
    let nowhere = scratch.path().join("missing/page");
    assert_fails(&format!("{} {nowhere:?} download", peer.url("/")), "IOError", &["missing/page"]);
    assert_eq!(fs::read_dir(&scratch).unwrap().count(), 1);
}

#[test]
fn a_huge_body_exceeds_the_budget_unless_it_is_downloaded() {
    let peer = Peer::start(&[]);
    let mut vm = min_lang::desktop().limits(Limits::with_heap(1 << 20)).build();
    let outcome = vm.eval(&format!("{} get-content", peer.url("/huge")));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::OutOfMemory);
    let file = tempfile::NamedTempFile::new().unwrap();
    vm.eval(&format!("{} {:?} download", peer.url("/huge"), file.path())).unwrap();
    assert_eq!(fs::metadata(file.path()).unwrap().len(), 200 << 20);
}

#[test]
fn progress_shows_only_on_a_terminal() {
    let (peer, scratch) = (Peer::start(&[]), tempfile::tempdir().unwrap());
    let code = format!(r#"{} "page" download"#, peer.url("/slow"));
    let piped = crate::min(scratch.path(), &code).output().unwrap();
    assert_eq!((piped.status.code(), &*piped.stderr), (Some(0), &b""[..]));
    let mut on_terminal = Command::new("python3");
    on_terminal.args(["-c", "import pty, sys; pty.spawn(sys.argv[2:] + ['-e', sys.argv[1]])"]);
    on_terminal.arg(code).arg("env").arg(format!("HOME={}", scratch.path().display()));
    let output = on_terminal.arg(env!("CARGO_BIN_EXE_min")).current_dir(&scratch).output().unwrap();
    let shown = String::from_utf8(output.stdout).unwrap();
    assert!(shown.contains(" of 4.0 kB") && shown.ends_with("\r\x1b[K"), "{shown:?}");
}
