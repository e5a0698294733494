//! The client, against servers that are played byte by byte.

use std::fs;
use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::symlink;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use min_core::Limits;
use socket2::SockRef;

use crate::{assert_fails, assert_stack, listener, min};

const CHUNKED: &str = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n";
/// More than the buffers of a connection hold.
const UPLOAD: usize = 40_000_000;

/// A URL, as a min string, at which `play` gets each connection after the head of its request.
fn peer(play: impl Fn(TcpStream) + Send + 'static) -> String {
    let (listener, port) = listener();
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let (mut head, mut byte) = (Vec::new(), [0]);
            while !head.ends_with(b"\r\n\r\n") && stream.read_exact(&mut byte).is_ok() {
                head.extend(byte);
            }
            play(stream);
        }
    });
    format!(r#""http://127.0.0.1:{port}/""#)
}

/// A peer that says `answer` and closes.
fn saying(answer: &str) -> String {
    let answer = answer.to_owned();
    peer(move |mut stream| _ = stream.write_all(answer.as_bytes()))
}

fn resetting_after(answer: &'static str) -> String {
    peer(move |mut stream| {
        stream.write_all(answer.as_bytes()).unwrap();
        SockRef::from(&stream).set_linger(Some(Duration::ZERO)).unwrap();
    })
}

fn upload(url: &str, fields: &str) -> String {
    format!(r#"{{"POST" :method {url} :url {fields}}} "a" {UPLOAD} repeat %body request"#)
}

/// Checks that `url` gives no content, and replaces no file under any of its names.
#[track_caller]
fn assert_no_content(url: &str, cause: &str) {
    assert_fails(&format!("{url} get-content"), "IOError", &[cause]);
    let scratch = tempfile::tempdir().unwrap();
    let [file, soft, hard, new] = ["file", "soft", "hard", "new"].map(|n| scratch.path().join(n));
    fs::write(&file, "old").unwrap();
    symlink("file", &soft).unwrap();
    fs::hard_link(&file, &hard).unwrap();
    for name in [&file, &soft, &hard, &new] {
        assert_fails(&format!("{url} {name:?} download"), "IOError", &[cause]);
    }
    assert!([file, soft, hard].iter().all(|name| fs::read(name).unwrap() == b"old"));
    assert_eq!(fs::read_dir(&scratch).unwrap().count(), 3);
}

#[test]
fn every_form_of_a_complete_answer_is_read() {
    let long = "a".repeat(5000);
    for answer in [
        format!("{CHUNKED}2;signature={long}\r\nok\r\n0;last=\"{long}\"\r\n\r\n"),
        format!("{CHUNKED}{}1 ; a\r\no\r\n1\r\nk\r\n000\r\n\r\n", "0".repeat(30)),
        format!("{CHUNKED}2\r\nok\r\n0\r\nDigest: {long}\r\nB: c\r\n d\r\n\r\n"),
        format!("{CHUNKED}2\r\nok\r\n0\r\n"),
        format!("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 199\r\nA: b\r\n\r\n{CHUNKED}2\r\nok\r\n0\r\n\r\n"),
        "HTTP/1.1 200\r\nContent-Length: 1\r\nTransfer-Encoding: CHUNKED\r\n\r\n2\r\nok\r\n0\r\n\r\n".into(),
        "HTTP/1.1 200 OK\r\nContent-Length:\r\n 2\r\n\r\nok and more".into(),
        "HTTP/1.1 200 OK\r\nContent-Length: 2, 2\r\nContent-Length: 2\r\n\r\nok".into(),
        "HTTP/1.1 200 OK\r\n Content-Length: 1\r\n\r\nok".into(),
        "HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\nok".into(),
        "HTTP/1.0 299 \nContent-Length: 2\n\nok".into(),
    ] {
        assert_stack(&format!("{} get-content", saying(&answer)), r#"("ok")"#);
    }
    let url = resetting_after("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok");
    assert_stack(&format!("{url} get-content"), r#"("ok")"#);
}

#[test]
fn an_incomplete_or_unclear_answer_is_no_content() {
    let ok = |rest: &str| format!("HTTP/1.1 200 OK\r\n{rest}");
    for (answer, cause) in [
        (String::new(), "without a final answer"),
        ("HTTP/1.1 103 Early Hints\r\n\r\n".into(), "without a final answer"),
        ("HTTP/1.1 101 Switching Protocols\r\n\r\nframes".into(), "101 Switching Protocols"),
        ("SSH-2.0\r\n".into(), "status line"),
        (ok("Content-Length: 0\r\n"), "within the header"),
        (ok("No colon\r\n\r\n"), "invalid HTTP"),
        (ok("Content-Length: 9\r\n\r\nhalf"), "after 4 of 9 bytes"),
        (ok("Content-Length: 2\r\nContent-Length: 4\r\n\r\nhalf"), "content-length"),
        (ok("Content-Length: -4\r\n\r\nhalf"), "content-length"),
        (ok("Transfer-Encoding: gzip\r\nContent-Length: 2\r\n\r\nhalf"), "coding 'gzip'"),
        (ok("Transfer-Encoding: gzip, chunked\r\n\r\n1\r\nz\r\n0\r\n\r\n"), "'gzip, chunked'"),
        (CHUNKED.replace("1.1", "1.0") + "2\r\nok\r\n0\r\n\r\n", "HTTP/1.0"),
        (format!("{CHUNKED}2\r\nokay\r\n0\r\n\r\n"), "stated size"),
        (format!("{CHUNKED}+2\r\nok\r\n0\r\n\r\n"), "valid size"),
        (format!("{CHUNKED}2\r\nok\r\n\r\n\r\n"), "valid size"),
        (format!("{CHUNKED}10000000000000000\r\n\r\n"), "valid size"),
        (format!("{CHUNKED}2;{}\r\nok\r\n0\r\n\r\n", "a".repeat(70_000)), "too big"),
    ] {
        assert_no_content(&saying(&answer), cause);
    }
    let chunks = "2;a\r\nok\r\n0\r\n";
    for length in 0..chunks.len() {
        assert_no_content(&saying(&format!("{CHUNKED}{}", &chunks[..length])), "incomplete");
    }
    assert_no_content(&resetting_after("HTTP/1.1 200 OK\r\n\r\npart"), "was reset");
}

#[test]
fn only_a_status_of_whole_success_gives_content() {
    for status in [206, 300, 304, 305, 399, 404, 600] {
        let url = saying(&format!("HTTP/1.1 {status} X\r\nContent-Length: 4\r\n\r\npart"));
        assert_no_content(&url, &format!("answered {status}"));
        assert_stack(
            &format!(r#"{{"GET" :method {url} :url}} request /status"#),
            &format!("({status})"),
        );
    }
    assert_no_content(&saying("HTTP/1.1 302 Found\r\nLocation: /\r\n\r\nmoved"), "5 redirects");
}

#[test]
fn some_answers_have_no_body_whatever_they_announce() {
    for (method, status) in [("HEAD", 200), ("GET", 204), ("GET", 304), ("GET", 101)] {
        for framing in ["Content-Length: 9", "Transfer-Encoding: gzip, chunked"] {
            let url = saying(&format!("HTTP/1.1 {status} X\r\n{framing}\r\n\r\nstray"));
            let request = format!(r#"{{"{method}" :method {url} :url {{"x" :upgrade}} :headers}}"#);
            assert_stack(&format!("{request} request /body"), r#"("")"#);
        }
    }
}

#[test]
fn folded_and_repeated_headers_arrive_whole() {
    let url = saying(
        "HTTP/1.1 200 OK\r\nX: a\r\n b\r\n\tc\r\nSet-Cookie: a=1; Expires=Fri, 1 Jan\r\nx: d\r\n\
         Set-Cookie: b=2\r\n\r\n",
    );
    assert_stack(
        &format!(r#"{{"GET" :method {url} :url}} request dup /headers swap /cookies"#),
        r#"({"a=1; Expires=Fri, 1 Jan, b=2" :set-cookie "a b c, d" :x} ("a=1; Expires=Fri, 1 Jan" "b=2"))"#,
    );
}

#[test]
fn a_download_through_a_link_replaces_what_the_server_is_reading() {
    let scratch = tempfile::tempdir().unwrap();
    let [file, link] = ["file", "link"].map(|name| scratch.path().join(name));
    fs::write(&file, vec![b'a'; UPLOAD]).unwrap();
    symlink("file", &link).unwrap();
    let served = file.clone();
    let url = peer(move |mut stream| {
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n!").unwrap();
        io::copy(&mut fs::File::open(&served).unwrap(), &mut stream).unwrap();
    });
    assert_stack(&format!("{url} {link:?} download"), "()");
    assert!(link.is_symlink());
    assert_eq!(fs::metadata(file).unwrap().len(), UPLOAD as u64 + 1);
}

#[test]
fn a_download_to_stdout_is_added_to_the_file_behind_it() {
    let url = saying("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok");
    let scratch = tempfile::tempdir().unwrap();
    let log = scratch.path().join("log");
    let mut min =
        min(scratch.path(), &format!(r#"1 print! {url} "/dev/stdout" download 2 print!"#));
    assert!(min.stdout(fs::File::create(&log).unwrap()).status().unwrap().success());
    assert_eq!(fs::read(log).unwrap(), b"1ok2");
}

#[test]
fn a_refusal_is_heard_during_the_upload() {
    const REFUSAL: &str = "HTTP/1.1 413 Too Large\r\nContent-Length: 2\r\n\r\nno";
    let (keep, _kept) = mpsc::channel();
    let never_reading = peer(move |mut stream| {
        stream.write_all(REFUSAL.as_bytes()).unwrap();
        keep.send(stream).unwrap();
    });
    for url in [never_reading, saying(REFUSAL), resetting_after(REFUSAL)] {
        assert_stack(&format!("{} dup /status swap /body", upload(&url, "")), r#"(413 "no")"#);
    }
    assert_fails(&upload(&resetting_after(""), ""), "IOError", &["was reset"]);
    let cut = resetting_after("HTTP/1.1 200 OK\r\n\r\npart");
    assert_fails(&upload(&cut, ""), "IOError", &["was reset"]);
}

#[test]
fn an_upload_goes_on_past_interim_answers_and_success() {
    let echo = peer(|mut stream| {
        let head =
            format!("HTTP/1.1 102\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: {UPLOAD}\r\n\r\n");
        stream.write_all(head.as_bytes()).unwrap();
        _ = io::copy(&mut (&stream).take(UPLOAD as u64), &mut &stream);
    });
    assert_stack(&format!("{} /body length", upload(&echo, "")), &format!("({UPLOAD})"));
}

#[test]
fn an_endless_answer_during_the_upload_is_an_error() {
    let url = peer(|mut stream| {
        _ = io::copy(&mut b"HTTP/1.1 200 OK\r\n\r\n".chain(io::repeat(0)), &mut stream);
    });
    let mut vm = min_lang::desktop().limits(Limits::with_heap(3 * UPLOAD)).build();
    let error = vm.eval(&upload(&url, "")).unwrap_err();
    assert!(error.message().contains("more than fits in memory"), "{error}");
}

#[test]
fn an_expectation_is_met_refused_or_ignored() {
    for (first, status) in [
        ("HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\nHTTP/1.1 100 Continue\r\n\r\n", 200),
        ("", 200),
        ("HTTP/1.1 417 Expectation Failed\r\nContent-Length: 0\r\n\r\n", 417),
    ] {
        let (report, received) = mpsc::channel();
        let url = peer(move |mut stream| {
            stream.write_all(first.as_bytes()).unwrap();
            let count = io::copy(&mut (&stream).take(UPLOAD as u64), &mut io::sink()).unwrap();
            _ = stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n");
            report.send(count).unwrap();
        });
        let code = upload(&url, r#"{"100-continue" :expect} :headers"#);
        assert_stack(&format!("{code} /status"), &format!("({status})"));
        assert_eq!(received.recv().unwrap() == UPLOAD as u64, status == 200);
    }
}
