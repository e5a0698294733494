//! A socket that never blocks, with or without TLS.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustls::pki_types::ServerName;
use rustls::{ClientConfig, ClientConnection};
use socket2::SockRef;
use ureq::unversioned::transport::ShutdownHandle;

use crate::modules::http::tls::in_words;

/// For the connection and the TLS handshake together. Nothing after them has a time limit.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(30);

struct Socket {
    stream: TcpStream,
    received: AtomicUsize,
}

impl ShutdownHandle for Socket {
    /// A server that has filled the window learns of a close only from a reset. One that has sent
    /// little, such as a redirect, is spared that.
    fn shutdown(&self) {
        const SMALL_WINDOW: usize = 16 << 10;
        if self.received.load(Ordering::Relaxed) > SMALL_WINDOW {
            _ = SockRef::from(&self.stream).set_linger(Some(Duration::ZERO));
        }
        _ = self.stream.shutdown(Shutdown::Both);
    }
}

pub struct Wire {
    socket: Arc<Socket>,
    tls: Option<ClientConnection>,
    connect_deadline: Instant,
    /// The system reports a reset once. If a write has heard of it, reading sees a plain close.
    was_reset: bool,
}

impl Wire {
    /// Connects to the first address that answers. Each but the last gets half of the time left.
    pub fn connect(addresses: &[SocketAddr]) -> io::Result<Wire> {
        let connect_deadline = Instant::now() + CONNECT_TIMEOUT;
        let mut failure = io::Error::other("the host has no address");
        for (index, address) in addresses.iter().enumerate() {
            let left = connect_deadline.saturating_duration_since(Instant::now());
            let share = if index + 1 < addresses.len() { left / 2 } else { left };
            match TcpStream::connect_timeout(address, share.max(Duration::from_millis(10))) {
                Ok(socket) => {
                    // This fails on some systems if the server has already answered and closed.
                    _ = socket.set_nodelay(true);
                    socket.set_nonblocking(true)?;
                    let socket = Arc::new(Socket { stream: socket, received: 0.into() });
                    return Ok(Wire { socket, tls: None, connect_deadline, was_reset: false });
                }
                Err(cause) if cause.kind() == ErrorKind::TimedOut => failure = too_late(),
                Err(cause) => failure = cause,
            }
        }
        Err(failure)
    }

    /// Makes the TLS handshake with `host`, which is written as in a URL.
    pub fn secure(&mut self, config: Arc<ClientConfig>, host: &str) -> io::Result<()> {
        let name = ServerName::try_from(host.trim_matches(['[', ']']).to_owned())
            .map_err(|_| io::Error::other("no certificate can have that host's name"))?;
        let mut tls = ClientConnection::new(config, name).map_err(|cause| in_words(&cause))?;
        while tls.is_handshaking() {
            if Instant::now() >= self.connect_deadline {
                return Err(too_late());
            }
            let Err(cause) = tls.complete_io(&mut &self.socket.stream) else { continue };
            if cause.kind() != ErrorKind::WouldBlock {
                return Err(handshake_failure(&cause));
            }
            let wanted = if tls.wants_write() { PollFlags::OUT } else { PollFlags::IN };
            self.wait(wanted, Some(self.connect_deadline))?;
        }
        self.tls = Some(tls);
        Ok(())
    }

    /// By which another thread gives up the transfer.
    pub fn shutdown_handle(&self) -> Weak<dyn ShutdownHandle> {
        Arc::downgrade(&self.socket) as _
    }

    pub fn is_secure(&self) -> bool {
        self.tls.is_some()
    }

    /// Waits until the socket may be ready as `wanted`, or until the deadline.
    pub fn wait(&self, wanted: PollFlags, deadline: Option<Instant>) -> io::Result<()> {
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let left = left.and_then(|left| Timespec::try_from(left).ok());
        match poll(&mut [PollFd::new(&self.socket.stream, wanted)], left.as_ref()) {
            Ok(_) | Err(Errno::INTR) => Ok(()),
            Err(cause) => Err(cause.into()),
        }
    }

    /// Gives 0 only for an orderly close. The kinds of its errors are none that ureq takes for one.
    pub fn read(&mut self, piece: &mut [u8]) -> io::Result<usize> {
        let cut = |how| io::Error::other(format!("the answer is incomplete: the connection {how}"));
        match self.read_plain_text(piece) {
            Ok(0) if self.was_reset && self.tls.is_none() => Err(cut("was reset")),
            Err(cause) if is_reset(&cause) => Err(cut("was reset")),
            Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => {
                Err(cut("closed without the close_notify of TLS"))
            }
            Ok(length) => {
                self.socket.received.fetch_add(length, Ordering::Relaxed);
                Ok(length)
            }
            outcome => outcome,
        }
    }

    fn read_plain_text(&mut self, piece: &mut [u8]) -> io::Result<usize> {
        let mut socket = &self.socket.stream;
        let Some(tls) = &mut self.tls else { return socket.read(piece) };
        loop {
            match tls.reader().read(piece) {
                Err(cause) if cause.kind() == ErrorKind::WouldBlock => {}
                outcome => return outcome,
            }
            tls.read_tls(&mut socket)?;
            tls.process_new_packets().map_err(|cause| in_words(&cause))?;
        }
    }

    /// Sends `bytes` from `sent` on, and advances that. It succeeds once all have left.
    pub fn write(&mut self, bytes: &[u8], sent: &mut usize) -> io::Result<()> {
        let outcome = self.write_plain_text(bytes, sent);
        self.was_reset |= outcome.as_ref().is_err_and(is_reset);
        outcome
    }

    fn write_plain_text(&mut self, bytes: &[u8], sent: &mut usize) -> io::Result<()> {
        let mut socket = &self.socket.stream;
        loop {
            let rest = &bytes[*sent..];
            match &mut self.tls {
                Some(tls) if tls.wants_write() => _ = tls.write_tls(&mut socket)?,
                _ if rest.is_empty() => return Ok(()),
                Some(tls) => *sent += tls.writer().write(rest)?,
                None => *sent += socket.write(rest)?,
            }
        }
    }

    /// Tells the server that no more will come. It may well have gone.
    pub fn stop_sending(&mut self) {
        if let Some(tls) = &mut self.tls {
            tls.send_close_notify();
            _ = self.write(&[], &mut 0);
        }
        _ = self.socket.stream.shutdown(Shutdown::Write);
    }
}

impl Drop for Wire {
    fn drop(&mut self) {
        self.stop_sending();
    }
}

fn is_reset(cause: &io::Error) -> bool {
    matches!(cause.kind(), ErrorKind::ConnectionReset | ErrorKind::ConnectionAborted)
}

fn too_late() -> io::Error {
    io::Error::other(format!("no connection in {} seconds", CONNECT_TIMEOUT.as_secs()))
}

fn handshake_failure(cause: &io::Error) -> io::Error {
    match cause.get_ref().and_then(|inner| inner.downcast_ref()) {
        Some(cause) => in_words(cause),
        None if cause.kind() == ErrorKind::UnexpectedEof || is_reset(cause) => {
            io::Error::other("the server closed the connection during the TLS handshake")
        }
        None => io::Error::other(format!("the TLS handshake failed: {cause}")),
    }
}
