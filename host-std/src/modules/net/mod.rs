//! `net`: sockets.
//!
//! A socket is a dictionary of plain keys that carries a handle, which all its copies share.

mod handle;
mod inbox;
pub(super) mod waiting;

use std::rc::Rc;

use min_core::{Args, Dict, Library, Next, Op, Result, Str, Value, Vm, invalid};

use crate::modules::push;
use handle::{Handle, Kind, Place};

/// Sockets of the internet and Unix domains.
pub static SOCKETS: Library = Library::new("net", OPS).doc("Network sockets.");

/// An example that goes on with two connected sockets, `near` and `far`.
macro_rules! connected {
    ($port:literal, $code:literal) => {
        concat!(
            r#"{} socket {"127.0.0.1" :address "#,
            $port,
            " :port} listen :server\n",
            r#"{} socket "127.0.0.1" "#,
            $port,
            " connect :near\nserver {} socket accept :far\n",
            $code
        )
    };
}

static OPS: &[Op] = &[
    Op::new("socket", "pairs -> dict:socket", socket)
        .doc(
            "Opens a socket. The settings are `domain` (ipv4, ipv6, unix), `type` (stream, dgram, \
             raw, seqpacket) and `protocol` (tcp, udp, ipv4, ipv6, raw, icmp); the first word of \
             each is the default.",
        )
        .example(r#"{"dgram" :type "udp" :protocol} socket /domain"#, r#"("ipv4")"#),
    Op::new("listen", "pairs pairs -> dict:socket", listen)
        .doc(
            "Takes a socket and settings, in either order, and makes the socket wait for \
             connections at `address` (by default every interface) and `port` (80). In the unix \
             domain the address is a path.",
        )
        .example(r#"{} socket {"127.0.0.1" :address 21501 :port} listen /port"#, "(21501)"),
    Op::new("accept", "dict:socket dict:socket -> dict:socket", accept)
        .doc(
            "Takes a listening socket and another, and waits for a connection. The other socket \
             becomes that connection, and is given back with the peer's `address`.",
        )
        .example(connected!(21502, "far /address"), r#"("127.0.0.1")"#),
    Op::new("connect", "dict:socket string int -> dict:socket", connect)
        .doc("Connects a socket to a host and a port, and adds them as `address` and `port`.")
        .example(connected!(21503, "near /port"), "(21503)"),
    Op::new("send", "dict:socket string ->", send)
        .doc("Sends all the bytes of a string.")
        .example(connected!(21504, r#"near "hi" send far 2 recv"#), r#"("hi")"#),
    Op::new("recv", "dict:socket int -> string", receive)
        .doc("Waits for that many bytes. It gives fewer only when the peer has closed.")
        .example(connected!(21505, r#"near "abc" send near close far 9 recv"#), r#"("abc")"#),
    Op::new("recv-line", "dict:socket -> string", receive_line)
        .doc(
            "Waits for a line, and gives it without its LF, CR LF or CR. An empty line comes as \
             CR LF, because the empty string means that the peer has closed.",
        )
        .example(connected!(21506, r#"near "one\ntwo\n" send far recv-line"#), r#"("one")"#),
    Op::new("close", "dict:socket ->", close)
        .doc("Closes a socket, for all its copies. Closing it again does nothing.")
        .example(connected!(21507, "near close far recv-line"), r#"("")"#),
];

const TYPE_NAME: &str = "socket";

/// The text of a setting that is a `'sym`, if it is there.
pub(super) fn word<'a>(settings: &'a Dict, key: &str) -> Result<Option<&'a Str>> {
    let Some(value) = settings.get(key) else { return Ok(None) };
    let wrong = || invalid!("Expected a string as '{key}', got {}", value.type_name());
    value.as_name().map(Some).ok_or_else(wrong)
}

pub(super) fn port_number(port: &Value) -> Result<u16> {
    let number = port.as_int();
    let number =
        number.ok_or_else(|| invalid!("Expected an int as 'port', got {}", port.type_name()))?;
    number.try_into().map_err(|_| invalid!("A port is from 0 to 65535, not {number}"))
}

fn is_socket(value: &Value) -> bool {
    value.dict_type() == Some(TYPE_NAME.as_bytes())
}

fn handle(socket: &Value) -> Result<Rc<Handle>> {
    let handle = socket.as_dict().filter(|_| is_socket(socket)).and_then(Dict::handle);
    handle.ok_or_else(|| invalid!("Expected a socket that the operator 'socket' has made"))
}

/// Pushes a copy of `socket` with more keys.
fn push_with(vm: &mut Vm, socket: &Value, fields: &[(&str, Value)]) -> Result<Next> {
    let mut socket = vm.dict(socket)?;
    for (key, value) in fields {
        socket.insert(&(*key).into(), value.clone(), vm.budget())?;
    }
    push(vm, socket)
}

fn socket(vm: &mut Vm, args: Args) -> Result<Next> {
    let settings = vm.record(args.value(0))?;
    let setting = |key, default: &str| -> Result<Str> {
        Ok(word(&settings, key)?.cloned().unwrap_or_else(|| default.into()))
    };
    let domain = setting("domain", "ipv4")?;
    let style = setting("type", "stream")?;
    let protocol = setting("protocol", "tcp")?;
    let handle = Handle::open(Kind::named(&domain, &style, &protocol))?;
    let fields = [("domain", domain.into()), ("type", style.into()), ("protocol", protocol.into())];
    let mut socket = Dict::of(&fields, vm.budget())?;
    socket.set_type(&TYPE_NAME.into(), vm.budget())?;
    socket.set_handle(Some(Rc::new(handle)), vm.budget())?;
    push(vm, socket)
}

fn listen(vm: &mut Vm, args: Args) -> Result<Next> {
    let (below, top) = (args.value(0), args.value(1));
    let (socket, settings) =
        if is_socket(top) && !is_socket(below) { (top, below) } else { (below, top) };
    let (handle, settings) = (handle(socket)?, vm.record(settings)?);
    let mut link = handle.link()?;
    let address = word(&settings, "address")?.cloned();
    let address = address.unwrap_or_else(|| link.kind().every_interface().into());
    let port = settings.get("port").cloned().unwrap_or_else(|| 80.into());
    let place = Place::new(link.kind(), &address, &port)?;
    link.listen(vm, place)?;
    push_with(vm, socket, &[("address", address.into()), ("port", port)])
}

fn accept(vm: &mut Vm, args: Args) -> Result<Next> {
    let is_listening = |index| Ok(handle(args.value(index))?.link()?.is_listening());
    let listening: [Result<bool>; 2] = [0, 1].map(is_listening);
    let (server, client) = match listening {
        [Err(error), _] | [_, Err(error)] => return Err(error),
        [Ok(false), Ok(true)] => (args.value(1), args.value(0)),
        _ => (args.value(0), args.value(1)),
    };
    let (link, address) = handle(server)?.link()?.accept(vm)?;
    *handle(client)?.link()? = link;
    push_with(vm, client, &[("address", address.into())])
}

fn connect(vm: &mut Vm, args: Args) -> Result<Next> {
    let (socket, address, port) = (args.value(0), args.value(1), args.value(2));
    let handle = handle(socket)?;
    let mut link = handle.link()?;
    let place = Place::new(link.kind(), args.str(1), port)?;
    link.connect(vm, place)?;
    push_with(vm, socket, &[("address", address.clone()), ("port", port.clone())])
}

fn send(vm: &mut Vm, args: Args) -> Result<Next> {
    handle(args.value(0))?.link()?.send(vm, args.str(1))?;
    Ok(Next::Done)
}

fn receive(vm: &mut Vm, args: Args) -> Result<Next> {
    let count = args.int(1);
    if count < 0 {
        return Err(invalid!("Cannot receive {count} bytes"));
    }
    let count = count.try_into().unwrap_or(usize::MAX);
    let bytes = handle(args.value(0))?.link()?.receive(vm, count)?;
    push(vm, bytes)
}

fn receive_line(vm: &mut Vm, args: Args) -> Result<Next> {
    let line = handle(args.value(0))?.link()?.receive_line(vm)?;
    push(vm, line)
}

fn close(_: &mut Vm, args: Args) -> Result<Next> {
    handle(args.value(0))?.close();
    Ok(Next::Done)
}
