//! The system's side of a socket. It never blocks in the system, only in [`waiting`].

use std::cell::{RefCell, RefMut};
use std::io::{self, ErrorKind, Read};

use min_core::{Excerpt, Result, Str, Value, Vm, invalid};
use rustix::event::PollFlags;
use socket2::{Domain, Protocol, SockAddr, Socket, Type};

use super::inbox::Inbox;
use super::{port_number, waiting};
use crate::os::{self, OrFail};

const BACKLOG: i32 = 1024;
/// Room for the largest datagram, of which a shorter read would lose the rest.
const PIECE: usize = 64 << 10;

/// A vanished peer must not raise SIGPIPE, whatever an embedder has done with that signal. On
/// Apple's systems socket2 sets an option to the same end.
#[cfg(any(target_os = "linux", target_os = "android", target_os = "freebsd"))]
const SEND_FLAGS: i32 = libc::MSG_NOSIGNAL;
#[cfg(not(any(target_os = "linux", target_os = "android", target_os = "freebsd")))]
const SEND_FLAGS: i32 = 0;

#[derive(Clone, Copy)]
pub struct Kind {
    domain: Domain,
    style: Type,
    protocol: Option<Protocol>,
}

impl Kind {
    /// An unknown word acts as the default.
    pub fn named(domain: &[u8], style: &[u8], protocol: &[u8]) -> Kind {
        const IPV6_PROTOCOL: i32 = 41;
        const RAW_PROTOCOL: i32 = 255;
        let domain = match domain {
            b"ipv6" => Domain::IPV6,
            b"unix" => Domain::UNIX,
            _ => Domain::IPV4,
        };
        let style = match style {
            b"dgram" => Type::DGRAM,
            b"raw" => Type::RAW,
            b"seqpacket" => Type::SEQPACKET,
            _ => Type::STREAM,
        };
        let protocol = match protocol {
            _ if domain == Domain::UNIX => None,
            b"ipv4" => None,
            b"udp" => Some(Protocol::UDP),
            b"icmp" => Some(Protocol::ICMPV4),
            b"ipv6" => Some(IPV6_PROTOCOL.into()),
            b"raw" => Some(RAW_PROTOCOL.into()),
            _ => Some(Protocol::TCP),
        };
        Kind { domain, style, protocol }
    }

    pub fn every_interface(self) -> &'static str {
        if self.domain == Domain::IPV6 { "::" } else { "0.0.0.0" }
    }

    fn open(self) -> io::Result<Socket> {
        let socket = Socket::new(self.domain, self.style, self.protocol)?;
        socket.set_nonblocking(true)?;
        Ok(socket)
    }
}

/// Where a socket listens or connects: a host and a port, or only a path.
pub struct Place<'a> {
    address: &'a [u8],
    port: Option<u16>,
}

impl<'a> Place<'a> {
    pub fn new(kind: Kind, address: &'a [u8], port: &Value) -> Result<Place<'a>> {
        os::os_str(address)?;
        let port = (kind.domain != Domain::UNIX).then(|| port_number(port)).transpose()?;
        Ok(Place { address, port })
    }

    fn name(&self) -> String {
        let address = Excerpt(self.address);
        match self.port {
            None => address.to_string(),
            Some(port) if self.address.contains(&b':') => format!("[{address}]:{port}"),
            Some(port) => format!("{address}:{port}"),
        }
    }

    fn addresses(&self, vm: &Vm, kind: Kind) -> Result<io::Result<Vec<SockAddr>>> {
        let Some(port) = self.port else {
            return Ok(SockAddr::unix(os::path(self.address)?).map(|address| vec![address]));
        };
        let fits = |address: &SockAddr| address.domain() == kind.domain;
        let found = waiting::resolve(vm, self.address, port)?;
        Ok(found.map(|found| found.into_iter().map(SockAddr::from).filter(fits).collect()))
    }
}

/// What all copies of a socket share. It is empty once closed.
pub struct Handle(RefCell<Option<Link>>);

impl Handle {
    pub fn open(kind: Kind) -> Result<Handle> {
        let socket =
            kind.open().or_fail("open a socket with this", b"domain, type and protocol")?;
        let link = Link::new(socket, kind, Role::Unused, "an unconnected socket".into());
        Ok(Handle(RefCell::new(Some(link))))
    }

    pub fn link(&self) -> Result<RefMut<'_, Link>> {
        RefMut::filter_map(self.0.borrow_mut(), Option::as_mut)
            .map_err(|_| invalid!("The socket is closed"))
    }

    pub fn close(&self) {
        self.0.take();
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Unused,
    Listening,
    Connected,
}

/// An open socket.
pub struct Link {
    socket: Socket,
    kind: Kind,
    role: Role,
    /// What errors call it: the place where it listens, or its peer.
    name: String,
    inbox: Inbox,
}

impl Link {
    fn new(socket: Socket, kind: Kind, role: Role, name: String) -> Link {
        Link { socket, kind, role, name, inbox: Inbox::default() }
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn is_listening(&self) -> bool {
        self.role == Role::Listening
    }

    pub fn listen(&mut self, vm: &Vm, place: Place) -> Result<()> {
        self.settle(vm, place, Role::Listening, "listen on", &|socket, address| {
            // On Windows the option would let two listeners share a port.
            let reuse = cfg!(unix) && !address.is_unix();
            let outcome = if reuse { socket.set_reuse_address(true) } else { Ok(()) };
            Ok(outcome.and_then(|()| socket.bind(address)).and_then(|()| socket.listen(BACKLOG)))
        })
    }

    pub fn connect(&mut self, vm: &Vm, place: Place) -> Result<()> {
        self.settle(vm, place, Role::Connected, "connect to", &|socket, address| {
            loop {
                match socket.connect(address) {
                    Err(cause) if is_in_progress(&cause) => break,
                    // The backlog of a Unix socket is full.
                    Err(cause) if cause.kind() == ErrorKind::WouldBlock => waiting::nap(vm)?,
                    outcome => return Ok(outcome),
                }
            }
            while !waiting::is_ready(vm, socket, PollFlags::OUT)? {}
            Ok(socket.take_error().and_then(|failure| failure.map_or(Ok(()), Err)))
        })
    }

    /// Tries the addresses of `place` in turn, until `attempt` succeeds with one.
    fn settle(
        &mut self,
        vm: &Vm,
        place: Place,
        role: Role,
        action: &str,
        attempt: &dyn Fn(&Socket, &SockAddr) -> Result<io::Result<()>>,
    ) -> Result<()> {
        let name = place.name();
        let mut failure = io::Error::other("the host has no address in the socket's domain");
        for address in place.addresses(vm, self.kind)?.or_fail(action, name.as_bytes())? {
            // A failure leaves a socket in no defined state, so each attempt gets a new one.
            let fresh = (self.role == Role::Unused).then(|| self.kind.open());
            let fresh = fresh.transpose().or_fail(action, name.as_bytes())?;
            match attempt(fresh.as_ref().unwrap_or(&self.socket), &address)? {
                Ok(()) => {
                    if let Some(socket) = fresh {
                        self.socket = socket;
                    }
                    (self.role, self.name) = (role, name);
                    return Ok(());
                }
                Err(cause) => failure = cause,
            }
        }
        Err(failure).or_fail(action, name.as_bytes())
    }

    /// The next connection, and the IP address of its peer; in the Unix domain, `""`.
    pub fn accept(&self, vm: &Vm) -> Result<(Link, Str)> {
        let (socket, peer) = self.when_ready(vm, PollFlags::IN, "accept on", || {
            let (socket, peer) = self.socket.accept().map_err(|cause| match cause.kind() {
                // That client gave up while it waited, which is no failure of the listener.
                ErrorKind::ConnectionAborted => ErrorKind::WouldBlock.into(),
                _ => cause,
            })?;
            socket.set_nonblocking(true)?;
            Ok((socket, peer.as_socket()))
        })?;
        let name = peer.map_or_else(|| self.name.clone(), |peer| peer.to_string());
        let address = peer.map(|peer| peer.ip().to_canonical().to_string()).unwrap_or_default();
        Ok((Link::new(socket, self.kind, Role::Connected, name), address.as_str().into()))
    }

    pub fn send(&self, vm: &Vm, mut bytes: &[u8]) -> Result<()> {
        loop {
            let send = || self.socket.send_with_flags(bytes, SEND_FLAGS);
            bytes = &bytes[self.when_ready(vm, PollFlags::OUT, "send to", send)?..];
            if bytes.is_empty() {
                return Ok(());
            }
        }
    }

    pub fn receive(&mut self, vm: &Vm, count: usize) -> Result<Str> {
        while self.inbox.unread().len() < count && self.fill(vm)? {}
        self.inbox.take(count, vm.budget())
    }

    pub fn receive_line(&mut self, vm: &Vm) -> Result<Str> {
        let mut searched = 0;
        loop {
            let unread = self.inbox.unread();
            if let Some(more) = unread[searched..].iter().position(|byte| b"\r\n".contains(byte)) {
                let line = self.inbox.take(searched + more, vm.budget())?;
                self.inbox.skip_line_end();
                return Ok(if line.is_empty() { "\r\n".into() } else { line });
            }
            searched = unread.len();
            if !self.fill(vm)? {
                return self.inbox.take(searched, vm.budget());
            }
        }
    }

    /// Waits for more bytes, and gives `false` at the end of the stream.
    fn fill(&mut self, vm: &Vm) -> Result<bool> {
        let mut piece = [0; PIECE];
        let read = || (&self.socket).read(&mut piece);
        let length = self.when_ready(vm, PollFlags::IN, "receive from", read)?;
        self.inbox.add(&piece[..length], vm.budget())?;
        Ok(length > 0)
    }

    /// Repeats `operation` until it no longer would block.
    fn when_ready<T>(
        &self,
        vm: &Vm,
        wanted: PollFlags,
        action: &str,
        mut operation: impl FnMut() -> io::Result<T>,
    ) -> Result<T> {
        vm.budget().check_stop()?;
        loop {
            match operation() {
                Err(cause)
                    if matches!(cause.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
                {
                    waiting::is_ready(vm, &self.socket, wanted)?;
                }
                outcome => return outcome.or_fail(action, self.name.as_bytes()),
            }
        }
    }
}

/// Whether a failure of `connect` only means that its outcome comes later.
fn is_in_progress(cause: &io::Error) -> bool {
    #[cfg(unix)]
    return matches!(cause.raw_os_error(), Some(libc::EINPROGRESS | libc::EINTR));
    #[cfg(not(unix))]
    return cause.kind() == ErrorKind::WouldBlock;
}
