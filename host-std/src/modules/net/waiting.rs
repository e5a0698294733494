//! Waiting in a way that Ctrl-C can end, and that first shows what the script has printed.

use std::io;
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use min_core::{Result, Vm};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use socket2::Socket;

/// The longest that an interrupt goes unnoticed.
const NAP: Duration = Duration::from_millis(50);

/// Waits a moment for `socket` to be ready as `wanted`, or to fail, and tells whether it is.
pub fn is_ready(vm: &Vm, socket: &Socket, wanted: PollFlags) -> Result<bool> {
    vm.flush()?;
    let nap = Timespec { tv_sec: 0, tv_nsec: NAP.subsec_nanos() as _ };
    // With one valid socket, `poll` fails only for a signal or a passing lack of memory.
    let count = poll(&mut [PollFd::new(socket, wanted)], Some(&nap)).unwrap_or(0);
    vm.budget().check_stop()?;
    Ok(count > 0)
}

/// Waits a moment, for something that gives no sign.
pub fn nap(vm: &Vm) -> Result<()> {
    vm.flush()?;
    thread::sleep(NAP);
    vm.budget().check_stop()
}

/// The next message from another thread, or `None` if that has ended.
pub fn next_message<T>(vm: &Vm, messages: &Receiver<T>) -> Result<Option<T>> {
    vm.budget().check_stop()?;
    if let Ok(message) = messages.try_recv() {
        return Ok(Some(message));
    }
    vm.flush()?;
    loop {
        match messages.recv_timeout(NAP) {
            Ok(message) => return Ok(Some(message)),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => vm.budget().check_stop()?,
        }
    }
}

/// Starts a thread that needs little stack.
pub fn spawn(work: Box<dyn FnOnce() + Send>) -> io::Result<thread::JoinHandle<()>> {
    thread::Builder::new().stack_size(512 << 10).spawn(work)
}

/// The addresses of a host. The outer error is the interpreter's, the inner one the system's.
pub fn resolve(vm: &Vm, host: &[u8], port: u16) -> Result<io::Result<Vec<SocketAddr>>> {
    const LONGEST_NAME: usize = 255;
    let Some(host) = str::from_utf8(host).ok().filter(|host| host.len() <= LONGEST_NAME) else {
        return Ok(Err(io::Error::other("that is no host name")));
    };
    if let Ok(address) = host.parse::<IpAddr>() {
        return Ok(Ok(vec![(address, port).into()]));
    }
    // The system's resolver cannot be interrupted, but a thread can be left behind.
    let (sender, answers) = mpsc::sync_channel(1);
    let place = (host.to_owned(), port);
    let look_up = move || _ = sender.send(place.to_socket_addrs().map(Vec::from_iter));
    if let Err(cause) = spawn(Box::new(look_up)) {
        return Ok(Err(cause));
    }
    Ok(next_message(vm, &answers)?.unwrap_or_else(|| Err(io::Error::other("the resolver failed"))))
}
