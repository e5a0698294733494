//! Hands the line editor its input a key at a time.
//!
//! The editor reads all that it can get into a private buffer, where a paste is lost to every other
//! reader. So while it edits, its stdin is a socket, of which a read gives one datagram. A thread
//! fills that from the terminal, and what the editor has not taken goes back to the queue.

#![allow(unsafe_code)]

use std::io::{self, PipeReader};
use std::os::fd::{AsFd, AsRawFd, RawFd};
use std::os::unix::net::UnixDatagram;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32};
use std::thread;
use std::time::Duration;

use libc::{POLLIN, POLLOUT, STDIN_FILENO, c_int, c_short};

use super::Purpose;
use super::unix::{PASTE_END, PASTE_GAP, PASTE_START, read, typed_ahead};
use crate::os::terminal;

const ESCAPE: u8 = 0x1b;
/// How the editor is told of a Tab that is only white space.
const SHIFT_TAB: &[u8] = b"\x1b[Z";
const LONGEST_DATAGRAM: usize = 256;
/// No key's escape sequence is longer.
const LONGEST_SEQUENCE: usize = 8;
const FOREVER: c_int = -1;
const NO_FILE: RawFd = -1;

static TERMINAL: AtomicI32 = AtomicI32::new(NO_FILE);
/// The editor's end of the socket, until the line is done.
static SOCKET: AtomicI32 = AtomicI32::new(NO_FILE);
static IS_ATTACHED: AtomicBool = AtomicBool::new(false);

/// Runs `edit`, which reads one line. It calls [`attach`] once it has set the terminal's mode, and
/// [`finish`] before it sets that back.
pub fn feeding<T>(purpose: Purpose, edit: impl FnOnce() -> T) -> io::Result<T> {
    let terminal = io::stdin().as_fd().try_clone_to_owned()?;
    let ((socket, editors_end), (stop, stopper)) = (socket_pair()?, io::pipe()?);
    let mut feeder = Feeder {
        terminal: terminal.as_raw_fd(),
        socket,
        stop,
        purpose,
        bytes: typed_ahead().clone(),
        starts: Vec::new(),
        position: 0,
        is_in_paste: false,
    };
    let work = move || {
        feeder.run();
        feeder
    };
    let worker = thread::Builder::new().stack_size(128 << 10).spawn(work)?;
    TERMINAL.store(terminal.as_raw_fd(), SeqCst);
    SOCKET.store(editors_end.as_raw_fd(), SeqCst);
    let mode = terminal::Mode::current();
    let outcome = edit();
    if IS_ATTACHED.load(SeqCst) {
        // The editor has given up, and found no terminal to put back.
        finish();
        mode.inspect(terminal::Mode::leave_editor);
    }
    finish();
    drop(stopper);
    let feeder = worker.join().map_err(|_| io::ErrorKind::Other)?;
    *typed_ahead() = feeder.untaken(&editors_end)?;
    Ok(outcome)
}

/// Makes the socket stdin, unless the line is done.
pub fn attach() {
    let socket = SOCKET.load(SeqCst);
    if socket != NO_FILE && !IS_ATTACHED.swap(true, SeqCst) {
        make_stdin(socket);
    }
}

/// Makes the terminal stdin, up to the next [`attach`]. It is safe in a signal's handler.
pub fn detach() {
    if IS_ATTACHED.load(SeqCst) {
        make_stdin(TERMINAL.load(SeqCst));
        IS_ATTACHED.store(false, SeqCst);
    }
}

/// Makes the terminal stdin for good.
pub fn finish() {
    SOCKET.store(NO_FILE, SeqCst);
    detach();
}

/// Whether the Tab that the editor has just read was pasted. Here such a one comes as Shift-Tab.
pub fn is_tab_pasted() -> bool {
    false
}

fn make_stdin(file: RawFd) {
    // SAFETY: `dup2` takes no pointer, and `feeding` keeps both files open.
    unsafe { libc::dup2(file, STDIN_FILENO) };
}

/// The feeder's end holds few datagrams, because those beyond the line are sent in vain.
fn socket_pair() -> io::Result<(UnixDatagram, UnixDatagram)> {
    let (socket, editors_end) = UnixDatagram::pair()?;
    socket.set_nonblocking(true)?;
    let room: c_int = 2048;
    let (value, size) = ((&raw const room).cast(), size_of::<c_int>() as libc::socklen_t);
    // SAFETY: the pointer and the size are of one live integer.
    unsafe { libc::setsockopt(socket.as_raw_fd(), libc::SOL_SOCKET, libc::SO_SNDBUF, value, size) };
    Ok((socket, editors_end))
}

struct Feeder {
    terminal: RawFd,
    socket: UnixDatagram,
    /// It closes when the line is done.
    stop: PipeReader,
    purpose: Purpose,
    /// All that has come since the line began.
    bytes: Vec<u8>,
    /// Where in `bytes` each datagram began, and where the next one does.
    starts: Vec<usize>,
    position: usize,
    is_in_paste: bool,
}

impl Feeder {
    /// Gives `None` when it is told to stop.
    fn run(&mut self) -> Option<()> {
        loop {
            while self.rest().is_empty() {
                if !self.fetch(FOREVER)? {
                    // The editor takes an empty read for the end of the input.
                    return self.send(0, Some(b""));
                }
            }
            while self.depends_on_more() && self.fetch(PASTE_GAP)? {}
            let is_marker = [PASTE_START, PASTE_END].iter().any(|it| self.rest().starts_with(it));
            if is_marker && self.purpose == Purpose::Answer {
                self.bytes.drain(self.position..self.position + PASTE_START.len());
            } else if is_marker {
                self.is_in_paste = self.rest().starts_with(PASTE_START);
                self.send(PASTE_START.len(), None)?;
            } else if self.rest()[0] == b'\t' && !self.is_in_paste && !self.has_only_tabs() {
                self.send(1, Some(SHIFT_TAB))?;
            } else {
                self.send(self.next_length(), None)?;
            }
        }
    }

    fn rest(&self) -> &[u8] {
        &self.bytes[self.position..]
    }

    fn has_only_tabs(&self) -> bool {
        self.rest().iter().all(|&byte| byte == b'\t')
    }

    fn depends_on_more(&self) -> bool {
        let is_cut = |marker: &[u8]| marker[..marker.len() - 1].starts_with(self.rest());
        self.has_only_tabs() || is_cut(PASTE_START) || is_cut(PASTE_END)
    }

    /// Plain text cannot end a line, so it goes in one piece, unless it may be part of a key.
    fn next_length(&self) -> usize {
        let recent = &self.bytes[self.position.saturating_sub(LONGEST_SEQUENCE)..self.position];
        if recent.contains(&ESCAPE) {
            return 1;
        }
        let is_plain = |byte: &&u8| **byte >= b' ' || (self.is_in_paste && **byte != ESCAPE);
        self.rest().iter().take(LONGEST_DATAGRAM).take_while(is_plain).count().max(1)
    }

    /// Reads more from the terminal, and tells whether any came in time.
    fn fetch(&mut self, milliseconds: c_int) -> Option<bool> {
        let mut piece = [0; 4096];
        while self.is_ready(self.terminal, POLLIN, milliseconds)? {
            match read(self.terminal, &mut piece) {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Ok(0) | Err(_) => break,
                Ok(length) => {
                    for &byte in &piece[..length] {
                        // CR LF is one Enter.
                        if byte != b'\n' || self.bytes.last() != Some(&b'\r') {
                            self.bytes.push(byte);
                        }
                    }
                    return Some(true);
                }
            }
        }
        Some(false)
    }

    /// Sends the next `length` bytes, or `stand_in` for them.
    fn send(&mut self, length: usize, stand_in: Option<&[u8]>) -> Option<()> {
        loop {
            self.is_ready(self.socket.as_raw_fd(), POLLOUT, FOREVER)?;
            if self.socket.send(stand_in.unwrap_or(&self.rest()[..length])).is_ok() {
                self.starts.push(self.position);
                self.position += length;
                return Some(());
            }
            // The BSDs call a socket ready even if its other end is full.
            thread::sleep(Duration::from_millis(1));
        }
    }

    fn is_ready(&self, file: RawFd, events: c_short, milliseconds: c_int) -> Option<bool> {
        let mut requests = [(self.stop.as_raw_fd(), POLLIN), (file, events)]
            .map(|(fd, events)| libc::pollfd { fd, events, revents: 0 });
        // SAFETY: the pointer is to two live `pollfd`s.
        while unsafe { libc::poll(requests.as_mut_ptr(), 2, milliseconds) } < 0
            && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted
        {}
        (requests[0].revents == 0).then_some(requests[1].revents != 0)
    }

    /// The bytes that the editor has not read.
    fn untaken(mut self, editors_end: &UnixDatagram) -> io::Result<Vec<u8>> {
        editors_end.set_nonblocking(true)?;
        while editors_end.recv(&mut [0; LONGEST_DATAGRAM]).is_ok()
            && let Some(start) = self.starts.pop()
        {
            self.position = start;
        }
        Ok(self.rest().into())
    }
}
