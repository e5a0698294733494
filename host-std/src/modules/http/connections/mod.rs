//! The network's side of the server: hyper, on one thread that serves every connection at once.
//!
//! The interpreter hears of a request only when all of it has arrived, and is done with a response
//! as soon as it has handed it over. So no client can make it wait.

mod admission;
mod conversation;
mod patient;
#[cfg(test)]
mod tests;

use std::future::poll_fn;
use std::io;
use std::net::TcpListener;
use std::pin::pin;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::task::Poll;
use std::thread::JoinHandle;
use std::time::Duration;

use hyper::body::Bytes;
use hyper::http::request::Parts;
use hyper::{Response, StatusCode};
use tokio::sync::{Semaphore, oneshot, watch};
use tokio::time::{sleep, timeout};

use crate::modules::net::waiting;

/// How long the responses that are on their way get when the server stops.
const FAREWELL: Duration = Duration::from_secs(1);
/// The pause when the system refuses a connection, usually for lack of file descriptors.
const ACCEPT_PAUSE: Duration = Duration::from_millis(20);

#[derive(Clone, Copy)]
pub struct Limits {
    /// The bytes of a request line and its headers; 431 beyond.
    head: usize,
    /// The bytes of one body; 413 beyond.
    body: usize,
    /// The bytes of all bodies that wait for the handler; 503 beyond.
    all_bodies: usize,
    /// How many clients are served at once; more wait to be accepted.
    connections: usize,
    /// How long a client may take over a head, or stay silent in a body, or not read.
    idle: Duration,
}

impl Limits {
    /// For an interpreter that may still allocate `room` bytes.
    pub fn within(room: usize) -> Limits {
        const HEAD: usize = 64 << 10;
        /// hyper's buffer, which grows by doubling, and a head that waits for the handler.
        const CONNECTION_SIZE: usize = 3 * HEAD;
        let all_bodies = (room / 4).min(1 << 30);
        let connections = (room / 2 / CONNECTION_SIZE).clamp(8, 1 << 20);
        Limits { head: HEAD, body: 8 << 20, all_bodies, connections, idle: Duration::from_secs(60) }
    }
}

/// Where a response goes. If it is dropped instead, the client gets 503.
pub type Reply = oneshot::Sender<Response<Bytes>>;

/// A complete request.
pub struct Arrival {
    pub head: Parts,
    pub body: HeldBody,
    /// The client's IP address.
    pub client: Arc<str>,
    pub reply: Option<Reply>,
}

/// A body that counts against [`Limits::all_bodies`] until it is dropped.
pub struct HeldBody {
    pub bytes: Vec<u8>,
    all_held: Arc<AtomicUsize>,
}

impl HeldBody {
    fn add(&mut self, piece: &[u8], limits: &Limits) -> Result<(), StatusCode> {
        if self.bytes.len() + piece.len() > limits.body {
            return Err(StatusCode::PAYLOAD_TOO_LARGE);
        }
        if self.all_held.load(Ordering::Relaxed) + piece.len() > limits.all_bodies
            || self.bytes.try_reserve(piece.len()).is_err()
        {
            return Err(StatusCode::SERVICE_UNAVAILABLE);
        }
        self.all_held.fetch_add(piece.len(), Ordering::Relaxed);
        self.bytes.extend_from_slice(piece);
        Ok(())
    }
}

impl Drop for HeldBody {
    fn drop(&mut self) {
        self.all_held.fetch_sub(self.bytes.len(), Ordering::Relaxed);
    }
}

/// A response with no headers and no body.
pub fn bare(status: StatusCode) -> Response<Bytes> {
    let mut response = Response::new(Bytes::new());
    *response.status_mut() = status;
    response
}

/// What each connection gets from the server.
#[derive(Clone)]
struct Shared {
    limits: Limits,
    arrivals: mpsc::Sender<Arrival>,
    all_held: Arc<AtomicUsize>,
}

/// A listening port and its connections. Dropping it closes them.
pub struct Connections {
    arrivals: mpsc::Receiver<Arrival>,
    stop: watch::Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Connections {
    pub fn open(listener: TcpListener, limits: Limits) -> io::Result<Connections> {
        const BACKLOG: i32 = 1024;
        socket2::SockRef::from(&listener).listen(BACKLOG)?;
        listener.set_nonblocking(true)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let listener = {
            let _inside = runtime.enter();
            tokio::net::TcpListener::from_std(listener)?
        };
        let (sender, arrivals) = mpsc::channel();
        let shared = Shared { limits, arrivals: sender, all_held: Arc::default() };
        let (stop, stopped) = watch::channel(());
        let all_stopped = stop.clone();
        let thread = waiting::spawn(Box::new(move || {
            runtime.block_on(async {
                accept_until_stopped(listener, shared, stopped).await;
                _ = timeout(FAREWELL, all_stopped.closed()).await;
            });
        }))?;
        Ok(Connections { arrivals, stop, thread: Some(thread) })
    }

    pub fn arrivals(&self) -> &mpsc::Receiver<Arrival> {
        &self.arrivals
    }
}

impl Drop for Connections {
    fn drop(&mut self) {
        self.stop.send_replace(());
        // Dropping the queue turns away the requests in it, and any that are yet to come.
        self.arrivals = mpsc::channel().1;
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

async fn accept_until_stopped(
    listener: tokio::net::TcpListener,
    shared: Shared,
    stopped: watch::Receiver<()>,
) {
    let places = Arc::new(Semaphore::new(shared.limits.connections));
    let accepting = async {
        while let Ok(place) = places.clone().acquire_owned().await {
            match listener.accept().await {
                Ok((stream, peer)) => {
                    let (shared, stopped) = (shared.clone(), stopped.clone());
                    tokio::spawn(async move {
                        conversation::hold(stream, peer.ip(), shared, stopped).await;
                        drop(place);
                    });
                }
                Err(_) => sleep(ACCEPT_PAUSE).await,
            }
        }
    };
    unless_stopped(&stopped, accepting).await;
}

/// The outcome of `work`, or `None` if the server stops first.
async fn unless_stopped<T>(
    stopped: &watch::Receiver<()>,
    work: impl Future<Output = T>,
) -> Option<T> {
    // Only clones ever mark the change as seen, so each new clone sees it too.
    let mut stopped = stopped.clone();
    let (mut stopped, mut work) = (pin!(stopped.changed()), pin!(work));
    poll_fn(|context| match work.as_mut().poll(context) {
        Poll::Ready(outcome) => Poll::Ready(Some(outcome)),
        Poll::Pending => stopped.as_mut().poll(context).map(|_| None),
    })
    .await
}
