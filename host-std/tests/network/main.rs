//! `net` and `http` on loopback, against peers that others wrote. Needs Python 3, curl and openssl.

#![cfg(all(unix, feature = "full"))]

mod answers;
mod certificates;
mod client;
mod server;
mod sockets;

use std::net::TcpListener;
use std::path::Path;
use std::process::Command;

use min_core::{Error, Form, Vm};

/// The stack that `code` leaves, as `get-stack puts` shows it.
#[track_caller]
fn stack_of(vm: &mut Vm, code: &str) -> String {
    vm.clear_stack().unwrap();
    vm.eval(&format!("{code} get-stack")).unwrap();
    let (stack, mut text) = (vm.pop().unwrap(), Vec::new());
    vm.print_into(&stack, Form::Plain, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[track_caller]
fn assert_stack(code: &str, expected: &str) {
    assert_eq!(stack_of(&mut min_lang::desktop().build(), code), expected, "{code}");
}

/// Checks that `code` fails with the error `name`, and that the message holds each of `words`.
#[track_caller]
fn assert_fails(code: &str, name: &str, words: &[&str]) {
    let error: Error = min_lang::desktop().build().eval(code).unwrap_err();
    assert_eq!(error.name(), name, "{code}: {error}");
    assert!(words.iter().all(|word| error.message().contains(word)), "{code}: {error}");
}

/// The `min` command, at home in `folder`.
fn min(folder: &Path, code: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_min"));
    command.current_dir(folder).env_clear().env("HOME", folder).arg(format!("-e:{code}"));
    command
}

fn listener() -> (TcpListener, u16) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    (listener, port)
}

/// A port for min to listen on. It is never connected to, so it is free again at once.
fn free_port() -> u16 {
    let socket = socket2::Socket::new(socket2::Domain::IPV4, socket2::Type::STREAM, None).unwrap();
    // A child that another test is starting may hold a copy for a moment; this lets min bind.
    socket.set_reuse_address(true).unwrap();
    socket.bind(&std::net::SocketAddr::from(([127, 0, 0, 1], 0)).into()).unwrap();
    socket.local_addr().unwrap().as_socket().unwrap().port()
}
