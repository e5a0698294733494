//! The limits that are too long or too large to reach through a script.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::thread::sleep;
use std::time::Duration;

use hyper::Response;

use super::{Connections, Limits};

const IDLE: Duration = Duration::from_millis(200);
const LONG: Duration = Duration::from_secs(20);

fn serve(all_bodies: usize) -> (Connections, SocketAddr) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let limits = Limits { idle: IDLE, all_bodies, ..Limits::within(0) };
    (Connections::open(listener, limits).unwrap(), address)
}

fn send(address: SocketAddr, text: &str) -> TcpStream {
    let mut stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(LONG)).unwrap();
    stream.write_all(text.as_bytes()).unwrap();
    stream
}

fn rest(mut stream: TcpStream) -> String {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    text
}

#[test]
fn silent_clients_are_dropped() {
    let (_server, address) = serve(100);
    assert_eq!(rest(send(address, "")), "");
    assert_eq!(rest(send(address, "GET / HTTP/1.1\r\nHo")), "");
    let answer = rest(send(address, "PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\nhalf"));
    assert!(answer.starts_with("HTTP/1.1 408 "), "{answer}");
}

#[test]
fn a_slow_handler_is_not_idleness_but_a_kept_connection_is() {
    let (server, address) = serve(100);
    let client = send(address, "GET / HTTP/1.1\r\nHost: h\r\n\r\n");
    let reply = server.arrivals().recv_timeout(LONG).unwrap().reply.unwrap();
    sleep(IDLE * 3);
    reply.send(Response::new("late".into())).unwrap();
    let answer = rest(client);
    assert!(answer.starts_with("HTTP/1.1 200 OK\r\nContent-Length: 4\r\n"), "{answer}");
    assert!(answer.ends_with("\r\n\r\nlate"), "{answer}");
}

#[test]
fn a_client_that_does_not_read_is_dropped() {
    const SIZE: usize = 64 << 20;
    let (server, address) = serve(100);
    let client = send(address, "GET / HTTP/1.1\r\nHost: h\r\n\r\n");
    let reply = server.arrivals().recv_timeout(LONG).unwrap().reply.unwrap();
    reply.send(Response::new(vec![0; SIZE].into())).unwrap();
    sleep(IDLE * 10);
    assert!(rest(client).len() < SIZE);
}

#[test]
fn waiting_bodies_share_one_allowance() {
    const REQUEST: &str = "PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 6\r\n\r\nsix...";
    let (server, address) = serve(10);
    let _first = send(address, REQUEST);
    let held = server.arrivals().recv_timeout(LONG).unwrap();
    assert!(rest(send(address, REQUEST)).starts_with("HTTP/1.1 503 "));
    drop(held);
    let _third = send(address, REQUEST);
    assert_eq!(server.arrivals().recv_timeout(LONG).unwrap().body.bytes, b"six...");
}
