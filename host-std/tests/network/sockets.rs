//! What the conformance cases cannot show of `net`, and that every wait can be interrupted.

use std::io::{Read, Write};
use std::process::Stdio;
use std::thread;
use std::time::{Duration, Instant};

use min_core::{ErrorKind, Limits};

use crate::{assert_fails, assert_stack, free_port, listener, min};

#[test]
fn every_wait_can_be_interrupted() {
    // It accepts nothing: the system completes the connections, and then all is silent.
    let (_silent, port) = listener();
    let connected = format!(r#"{{}} socket "127.0.0.1" {port} connect"#);
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("full");
    let unaccepting = socket2::Socket::new(socket2::Domain::UNIX, socket2::Type::STREAM, None);
    let unaccepting = unaccepting.unwrap();
    unaccepting.bind(&socket2::SockAddr::unix(&path).unwrap()).unwrap();
    unaccepting.listen(0).unwrap();
    let mut waits = vec![
        r#"{} socket {"127.0.0.1" :address 0 :port} listen {} socket accept"#.into(),
        format!("{connected} 1 recv"),
        format!("{connected} recv-line"),
        format!(r#"{connected} :near "x" 100000 repeat :text (true) (near text send) while"#),
        format!(r#""http://127.0.0.1:{port}/" get-content"#),
        "{0 :port (pop {}) :handler} start-server".into(),
    ];
    if cfg!(target_os = "linux") {
        waits.push(format!(r#"({{"unix" :domain}} socket {path:?} 0 connect) 9 times"#));
    }
    for code in waits {
        let due = Instant::now() + Duration::from_millis(300);
        let mut vm = min_lang::desktop().interrupt(move || Instant::now() > due).build();
        assert_eq!(vm.eval(&code).unwrap_err().kind(), ErrorKind::Interrupted, "{code}");
        assert!(due.elapsed() < Duration::from_secs(5), "{code}");
    }
}

#[test]
fn output_shows_before_a_wait() {
    let (listener, port) = listener();
    let scratch = tempfile::tempdir().unwrap();
    let code = format!(r#"{{}} socket "127.0.0.1" {port} connect "?" print! recv-line puts!"#);
    let mut child = min(scratch.path(), &code).stdout(Stdio::piped()).spawn().unwrap();
    let mut peer = listener.accept().unwrap().0;
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    // A lone CR ends the line, though the connection stays open.
    peer.write_all(b"yes\r").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"yes\n");
}

#[test]
fn an_endless_stream_spends_only_the_budget() {
    for operator in ["recv-line", "9000000000000 recv"] {
        let (listener, port) = listener();
        let peer = thread::spawn(move || {
            let mut stream = listener.accept().unwrap().0;
            while stream.write_all(&[b'x'; 4096]).is_ok() {}
        });
        let mut vm = min_lang::desktop().limits(Limits::with_heap(1 << 20)).build();
        let outcome = vm.eval(&format!(r#"{{}} socket "127.0.0.1" {port} connect {operator}"#));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::OutOfMemory);
        drop(vm);
        peer.join().unwrap();
    }
}

#[test]
fn a_unix_socket_has_a_path() {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("socket");
    let code = format!(
        r#"({{"unix" :domain}} socket) :unix  unix {{{path:?} :address}} listen :server
        unix {path:?} 0 connect "hi" send  server unix accept 9 recv"#
    );
    assert_stack(&code, r#"("hi")"#);
}

#[test]
fn a_refused_socket_can_try_again_by_name() {
    let port = free_port();
    let connect = format!(r#"near "localhost" {port} connect"#);
    let place = format!("localhost:{port}");
    assert_fails(&format!("{{}} socket :near {connect}"), "IOError", &[&place, "refused"]);
    let code = format!(
        r#"{{}} socket :near (({connect})) try
        {{}} socket {{"127.0.0.1" :address {port} :port}} listen :server
        {connect} "hi" send server {{}} socket accept 2 recv"#
    );
    assert_stack(&code, r#"("hi")"#);
}
