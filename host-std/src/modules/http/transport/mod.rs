//! The connection beneath ureq. Its own would not hear an answer while it sends, would take a reset
//! for the end of a body, and would trust no certificate that a plain `openssl req -x509` makes.

mod answer;
mod wire;

use std::sync::Arc;
use std::time::Instant;
use std::{fmt, io};

use rustix::event::PollFlags;
use rustls::ClientConfig;
use ureq::unversioned::transport::{
    Buffers, ConnectionDetails, Connector, LazyBuffers, NextTimeout, Transport,
};
use ureq::{Error, Timeout};

use self::answer::Answer;
use self::wire::Wire;

pub const PIECE: usize = 64 << 10;

/// Opens a [`Connection`].
#[derive(Debug)]
pub struct Dialer {
    pub tls: Option<Arc<ClientConfig>>,
    /// How much of an answer may pile up while the request is still being sent.
    pub room: usize,
}

impl Connector for Dialer {
    type Out = Connection;

    fn connect(
        &self,
        details: &ConnectionDetails,
        _: Option<()>,
    ) -> Result<Option<Connection>, Error> {
        let mut wire = Wire::connect(&details.addrs)?;
        (details.register_shutdown)(wire.shutdown_handle())?;
        if let Some(config) = &self.tls {
            wire.secure(config.clone(), details.uri.host().unwrap_or_default())?;
        }
        Ok(Some(Connection {
            wire,
            answer: Answer::default(),
            // A whole head must fit beside the next piece.
            buffers: LazyBuffers::new(answer::LONGEST_HEAD + PIECE, 2 * PIECE),
            piece: vec![0; PIECE],
            room: self.room,
            is_sending: true,
        }))
    }
}

/// Carries one request and its answer.
pub struct Connection {
    wire: Wire,
    answer: Answer,
    buffers: LazyBuffers,
    piece: Vec<u8>,
    room: usize,
    /// Once false, the rest of the request is dropped, so that ureq goes on to read the answer.
    is_sending: bool,
}

impl Connection {
    /// Takes in a piece, and tells whether there was one without waiting.
    fn listen(&mut self) -> bool {
        match self.wire.read(&mut self.piece) {
            Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => return false,
            Err(cause) => self.answer.fail(cause),
            Ok(0) => self.answer.close(),
            Ok(length) => self.answer.add(&self.piece[..length]),
        }
        true
    }

    /// Whether the server will have no more of the request (RFC 9112, 9.5). One that has begun with
    /// success may be answering as it reads.
    fn is_turned_away(&self) -> bool {
        self.answer.status().map_or(self.answer.is_over(), |status| status >= 300)
    }
}

impl Transport for Connection {
    fn buffers(&mut self) -> &mut dyn Buffers {
        &mut self.buffers
    }

    fn transmit_output(&mut self, amount: usize, _: NextTimeout) -> Result<(), Error> {
        let mut sent = 0;
        while self.is_sending {
            if self.is_turned_away() {
                self.is_sending = false;
                self.wire.stop_sending();
                break;
            }
            let is_all_sent = match self.wire.write(&self.buffers.output()[..amount], &mut sent) {
                Ok(()) => true,
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => false,
                // Reading will tell why, and may yet find an answer.
                Err(_) => {
                    self.is_sending = false;
                    break;
                }
            };
            let has_heard = !self.answer.is_over() && self.listen();
            if self.answer.ready() > self.room {
                let cause = "the server answers more than fits in memory before it has the request";
                return Err(io::Error::other(cause).into());
            } else if is_all_sent {
                break;
            } else if !has_heard {
                let input = if self.answer.is_over() { PollFlags::empty() } else { PollFlags::IN };
                self.wire.wait(input | PollFlags::OUT, None)?;
            }
        }
        Ok(())
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        if timeout.reason == Timeout::Await100 {
            let deadline = Instant::now() + *timeout.after;
            while !self.answer.has_begun() && Instant::now() < deadline {
                if !self.listen() {
                    self.wire.wait(PollFlags::IN, Some(deadline))?;
                }
            }
            // So ureq offers the body, and `transmit_output` knows whether it is wanted.
            return Err(Error::Timeout(Timeout::Await100));
        }
        while self.answer.ready() == 0 && !self.answer.is_over() {
            if !self.listen() {
                self.wire.wait(PollFlags::IN, None)?;
            }
        }
        let length = self.answer.take(self.buffers.input_append_buf())?;
        self.buffers.input_appended(length);
        Ok(length > 0)
    }

    fn is_open(&mut self) -> bool {
        false
    }

    fn is_tls(&self) -> bool {
        self.wire.is_secure()
    }
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Connection")
    }
}
