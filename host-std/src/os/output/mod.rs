//! What the command has printed and not yet sent.
//!
//! Output waits in a static buffer, so that a timer or a signal's handler can send it whatever the
//! interpreter is busy with. Only the thread that has claimed the buffer adds to it, and that takes
//! no lock. Whoever sends takes one.

#![allow(unsafe_code)]

#[cfg(any(windows, test))]
mod console_text;
mod timer;

use std::cell::{Cell, UnsafeCell};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicUsize, compiler_fence};
use std::time::Duration;
use std::{io, ptr, slice, thread};

use min_core::host::Stream;

use super::ending;

pub const BUFFER_SIZE: usize = 32 << 10;

struct Bytes(UnsafeCell<[u8; BUFFER_SIZE]>);

// SAFETY: the owner writes only from `END` on, and senders read only before it. `END` goes back
// only under the lock.
unsafe impl Sync for Bytes {}

static BYTES: Bytes = Bytes(UnsafeCell::new([0; BUFFER_SIZE]));
/// The bytes from `START` to `END` wait to be sent.
static START: AtomicUsize = AtomicUsize::new(0);
static END: AtomicUsize = AtomicUsize::new(0);
/// One buffer serves both streams, which keeps them in order.
static IS_FOR_STDERR: AtomicBool = AtomicBool::new(false);
static IS_LOCKED: AtomicBool = AtomicBool::new(false);
static IS_CLAIMED: AtomicBool = AtomicBool::new(false);
static IS_TIMER_SET: AtomicBool = AtomicBool::new(false);
/// Whether sending has failed where nobody could be told.
static HAS_FAILED: AtomicBool = AtomicBool::new(false);
/// Whether C's own buffers may hold output.
static IS_IN_LIBRARY: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_OWNER: Cell<bool> = const { Cell::new(false) };
}

/// The stream that could not be written, and why.
pub type Failure = (Stream, io::Error);

/// Gives the buffer to this thread, unless another has it. That allows the use of signals.
pub fn claim() {
    if !IS_CLAIMED.swap(true, Relaxed) {
        IS_OWNER.set(true);
    }
}

#[inline(always)]
pub fn is_owner() -> bool {
    IS_OWNER.get()
}

/// Has `bytes` sent soon. Gives `None`, and does nothing, unless this thread has the buffer.
#[inline(always)]
pub fn hold(stream: Stream, bytes: &[u8]) -> Option<Result<(), Failure>> {
    is_owner().then(|| add(stream, bytes))
}

#[inline(always)]
fn add(stream: Stream, bytes: &[u8]) -> Result<(), Failure> {
    let mut end = END.load(Relaxed);
    if stream != held_stream() || bytes.len() > BUFFER_SIZE - end {
        flush()?;
        if bytes.len() > BUFFER_SIZE {
            return write_all(stream, bytes).map_err(|cause| (stream, cause));
        }
        IS_FOR_STDERR.store(stream == Stream::Stderr, Relaxed);
        end = 0;
    }
    // SAFETY: the bytes fit after `end`, where no sender reads and only this thread writes.
    unsafe {
        ptr::copy_nonoverlapping(bytes.as_ptr(), BYTES.0.get().cast::<u8>().add(end), bytes.len());
    }
    END.store(end + bytes.len(), Release);
    // A timer that goes off after the look below must see these bytes.
    compiler_fence(SeqCst);
    if IS_TIMER_SET.load(Relaxed) { Ok(()) } else { set_timer() }
}

#[inline(always)]
fn held_stream() -> Stream {
    if IS_FOR_STDERR.load(Relaxed) { Stream::Stderr } else { Stream::Stdout }
}

#[cold]
fn set_timer() -> Result<(), Failure> {
    ending::watch();
    IS_TIMER_SET.store(true, SeqCst);
    if HAS_FAILED.swap(false, Relaxed) || !timer::set() {
        IS_TIMER_SET.store(false, SeqCst);
        return flush();
    }
    Ok(())
}

fn on_timer() {
    IS_TIMER_SET.store(false, SeqCst);
    send_unless_busy();
}

/// Sends all that the owner holds. What cannot be sent is dropped.
pub fn flush() -> Result<(), Failure> {
    if !is_owner() || END.load(Relaxed) == 0 {
        return Ok(());
    }
    flush_library();
    let _lock = Lock::wait();
    let outcome = send().map_err(|cause| (held_stream(), cause));
    START.store(0, Relaxed);
    END.store(0, Relaxed);
    outcome
}

/// Sends what is held, before something else reaches the same file. A failure is left for the next
/// [`flush`] to report.
pub fn send_now() {
    let _lock = Lock::wait();
    _ = send();
}

/// [`send_now`] for a signal's handler. Gives `false` if someone else is sending.
pub fn send_unless_busy() -> bool {
    Lock::take().map(|_lock| send()).is_some()
}

/// Runs code of a dynamic library, which may print through buffers of its own, and may not expect
/// a signal to end its waits.
pub fn around_library<T>(call: impl FnOnce() -> T) -> T {
    send_now();
    if IS_TIMER_SET.swap(false, SeqCst) {
        timer::cancel();
    }
    let was_in_library = IS_IN_LIBRARY.swap(true, Relaxed);
    let outcome = call();
    flush_library();
    IS_IN_LIBRARY.store(was_in_library, Relaxed);
    outcome
}

fn flush_library() {
    if IS_IN_LIBRARY.load(Relaxed) {
        // SAFETY: a null pointer stands for all of C's streams.
        unsafe { libc::fflush(ptr::null_mut()) };
    }
}

struct Lock;

impl Lock {
    fn take() -> Option<Lock> {
        (!IS_LOCKED.swap(true, SeqCst)).then(|| Lock)
    }

    fn wait() -> Lock {
        loop {
            match Lock::take() {
                Some(lock) => return lock,
                None => thread::sleep(Duration::from_micros(100)),
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        IS_LOCKED.store(false, SeqCst);
        ending::go_on();
    }
}

/// Only under the lock.
fn send() -> io::Result<()> {
    let (start, end) = (START.load(Relaxed), END.load(Acquire));
    // SAFETY: the owner has written up to `end`, and leaves that alone while the lock is held.
    let mut held =
        unsafe { slice::from_raw_parts(BYTES.0.get().cast::<u8>().add(start), end - start) };
    let outcome = drain(held_stream(), &mut held);
    START.store(end - held.len(), Relaxed);
    HAS_FAILED.store(outcome.is_err(), Relaxed);
    outcome
}

/// Writes to a standard stream at once.
pub fn write_all(stream: Stream, mut bytes: &[u8]) -> io::Result<()> {
    drain(stream, &mut bytes)
}

/// Leaves in `bytes` what was not written. It is safe in a signal's handler.
#[cfg(unix)]
fn drain(stream: Stream, bytes: &mut &[u8]) -> io::Result<()> {
    /// macOS refuses a write of 2 GiB.
    const MOST: usize = 1 << 30;
    let file = if stream == Stream::Stderr { libc::STDERR_FILENO } else { libc::STDOUT_FILENO };
    while !bytes.is_empty() {
        // SAFETY: the pointer and the length are within one slice.
        match unsafe { libc::write(file, bytes.as_ptr().cast(), bytes.len().min(MOST)) } {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            count @ 1.. => *bytes = &bytes[count.cast_unsigned()..],
            _ => match io::Error::last_os_error() {
                cause if cause.kind() == io::ErrorKind::Interrupted => {}
                // As in the standard library, a closed stream takes everything.
                cause if cause.raw_os_error() == Some(libc::EBADF) => *bytes = &[],
                cause => return Err(cause),
            },
        }
    }
    Ok(())
}

/// Leaves `bytes` as they are after a failure.
#[cfg(windows)]
fn drain(stream: Stream, bytes: &mut &[u8]) -> io::Result<()> {
    use std::io::{IsTerminal, Write};
    use std::sync::{Mutex, PoisonError};

    use console_text::ConsoleText;

    static TEXT: Mutex<ConsoleText> = Mutex::new(ConsoleText::new());
    if bytes.is_empty() {
        return Ok(());
    }
    let (is_console, sink): (_, &mut dyn Write) = match stream {
        Stream::Stdout => (io::stdout().is_terminal(), &mut io::stdout().lock()),
        Stream::Stderr => (io::stderr().is_terminal(), &mut io::stderr().lock()),
    };
    if is_console {
        let mut text = TEXT.lock().unwrap_or_else(PoisonError::into_inner);
        for piece in bytes.chunks(BUFFER_SIZE) {
            sink.write_all(text.convert(piece).as_bytes())?;
        }
    } else {
        sink.write_all(bytes)?;
    }
    sink.flush().map(|()| *bytes = &[])
}
