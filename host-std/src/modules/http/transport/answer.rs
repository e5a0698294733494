//! Puts a server's bytes into the plain form that ureq reads rightly: without interim answers,
//! folded lines, chunk extensions and trailers. What ureq would misread becomes an error.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::mem::take;

/// Also the limit of a chunk's size line, and of all trailers.
pub const LONGEST_HEAD: usize = 64 << 10;

#[derive(Default)]
enum Place {
    #[default]
    Head,
    /// In a body that ends by its length or with the connection.
    Body,
    ChunkSize,
    Chunk {
        left: u64,
    },
    ChunkEnd,
    Trailers,
    Over,
}

#[derive(Default)]
pub struct Answer {
    place: Place,
    line: Vec<u8>,
    /// How many bytes count against [`LONGEST_HEAD`].
    section_length: usize,
    /// The lines of the head so far, unfolded and without their ends.
    head: Vec<Vec<u8>>,
    status: Option<u16>,
    has_said_continue: bool,
    ready: VecDeque<u8>,
    /// It follows what is ready, so it does no harm to an answer that is complete before it.
    failure: Option<io::Error>,
}

impl Answer {
    /// The final status, once all of its head is there.
    pub fn status(&self) -> Option<u16> {
        self.status
    }

    /// Whether there is no more reason to wait for `100 Continue`.
    pub fn has_begun(&self) -> bool {
        self.has_said_continue || self.status.is_some() || self.is_over()
    }

    /// Whether no more input is of use.
    pub fn is_over(&self) -> bool {
        matches!(self.place, Place::Over)
    }

    /// How many bytes there are to take.
    pub fn ready(&self) -> usize {
        self.ready.len()
    }

    pub fn take(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self.failure.take_if(|_| self.ready.is_empty()) {
            Some(failure) => Err(failure),
            None => self.ready.read(into),
        }
    }

    pub fn fail(&mut self, cause: io::Error) {
        (self.place, self.failure) = (Place::Over, Some(cause));
    }

    /// The server has closed the connection in good order.
    pub fn close(&mut self) {
        let cause = match self.place {
            Place::Body | Place::Over => return self.place = Place::Over,
            // The last chunk is what makes a body complete (RFC 9112, 8).
            Place::Trailers if self.line.is_empty() => return self.end_chunks(),
            Place::Head if self.section_length == 0 => "the server closed without a final answer",
            Place::Head => "the answer is incomplete: the connection closed within the header",
            _ => "the answer is incomplete: the connection closed before the end of its chunks",
        };
        self.fail(io::Error::other(cause));
    }

    pub fn add(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() && !self.is_over() {
            match self.add_some(bytes) {
                Ok(length) => bytes = &bytes[length..],
                Err(cause) => self.fail(cause),
            }
        }
    }

    fn add_some(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = match self.place {
            Place::Body => bytes.len(),
            Place::Chunk { left } => {
                let length = left.min(bytes.len() as u64);
                let left = left - length;
                self.place = if left == 0 { Place::ChunkEnd } else { Place::Chunk { left } };
                length as usize
            }
            _ => return self.add_to_line(bytes),
        };
        self.ready.try_reserve(length)?;
        self.ready.extend(&bytes[..length]);
        Ok(length)
    }

    fn add_to_line(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = bytes.iter().position(|&byte| byte == b'\n').map_or(bytes.len(), |at| at + 1);
        self.section_length += length;
        if self.section_length > LONGEST_HEAD {
            let part = match self.place {
                Place::Head => "header",
                Place::Trailers => "trailer",
                _ => "line between chunks",
            };
            return Err(io::Error::other(format!("the answer's {part} is too big: over 64 KiB")));
        }
        self.line.extend(&bytes[..length]);
        if !self.line.ends_with(b"\n") {
            return Ok(length);
        }
        let line = take(&mut self.line);
        match self.place {
            Place::Head => self.add_head_line(&line)?,
            Place::Trailers if matches!(&line[..], b"\r\n" | b"\n") => self.end_chunks(),
            Place::Trailers => {}
            Place::ChunkEnd if line == b"\r\n" => {
                self.ready.extend(line);
                self.enter(Place::ChunkSize);
            }
            Place::ChunkEnd => return Err(malformed("a chunk differs from its stated size")),
            _ => match chunk_size(&line).ok_or_else(|| malformed("a chunk has no valid size"))? {
                0 => self.enter(Place::Trailers),
                left => {
                    self.ready.extend(format!("{left:x}\r\n").as_bytes());
                    self.enter(Place::Chunk { left });
                }
            },
        }
        Ok(length)
    }

    fn enter(&mut self, place: Place) {
        (self.place, self.section_length) = (place, 0);
    }

    fn end_chunks(&mut self) {
        self.ready.extend(b"0\r\n\r\n");
        self.enter(Place::Over);
    }

    fn add_head_line(&mut self, line: &[u8]) -> io::Result<()> {
        let text = line.trim_ascii();
        match (&mut self.head[..], line) {
            ([], b"\r\n" | b"\n") => {}
            ([], _) if status_of(line).is_none() => {
                return Err(malformed("it does not start with a status line of HTTP/1"));
            }
            (_, b"\r\n" | b"\n") => return self.end_head(),
            // There is no header to continue, and such a line must not become one (RFC 9112, 2.2).
            ([_], [b' ' | b'\t', ..]) => {}
            ([.., last], [b' ' | b'\t', ..]) => last.extend([b" ", text].concat()),
            _ => self.head.push(text.to_vec()),
        }
        Ok(())
    }

    fn end_head(&mut self) -> io::Result<()> {
        let head = take(&mut self.head);
        let status = head.first().and_then(|line| status_of(line));
        if matches!(status, Some(100 | 102..200)) {
            self.has_said_continue |= status == Some(100);
            self.enter(Place::Head);
            return Ok(());
        }
        self.status = status;
        self.ready.extend(head.join(&b"\r\n"[..]));
        self.ready.extend(b"\r\n\r\n");
        self.enter(start_of_body(&head)?);
        Ok(())
    }
}

fn malformed(cause: &str) -> io::Error {
    io::Error::other(format!("the answer is malformed: {cause}"))
}

fn status_of(line: &[u8]) -> Option<u16> {
    let [_minor, b' ', rest @ ..] = line.strip_prefix(b"HTTP/1.")? else { return None };
    str::from_utf8(rest.get(..3)?).ok()?.parse().ok()
}

fn chunk_size(line: &[u8]) -> Option<u64> {
    let size = line.strip_suffix(b"\r\n")?.split(|&byte| byte == b';').next()?.trim_ascii();
    let digits = str::from_utf8(size).ok().filter(|_| size.iter().all(u8::is_ascii_hexdigit))?;
    u64::from_str_radix(digits, 16).ok()
}

/// By RFC 9112, 6.1 and 6.3. No transfer coding but `chunked` was offered, and none is undone.
fn start_of_body(head: &[Vec<u8>]) -> io::Result<Place> {
    const NAME: &[u8] = b"transfer-encoding:";
    let codings: Vec<_> = (head.iter().filter_map(|line| line.split_at_checked(NAME.len())))
        .filter(|(name, _)| name.eq_ignore_ascii_case(NAME))
        .flat_map(|(_, value)| value.split(|&byte| byte == b','))
        .map(|coding| coding.trim_ascii().to_ascii_lowercase())
        .filter(|coding| !matches!(&coding[..], b"" | b"identity"))
        .collect();
    match &codings[..] {
        [] => Ok(Place::Body),
        _ if head[0].starts_with(b"HTTP/1.0") => Err(malformed("HTTP/1.0 has no transfer codings")),
        [only] if only == b"chunked" => Ok(Place::ChunkSize),
        _ => {
            let codings = codings.join(&b", "[..]);
            let shown = codings[..codings.len().min(60)].escape_ascii();
            Err(io::Error::other(format!("the transfer coding '{shown}' is not supported")))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Answer;

    #[test]
    fn the_size_of_the_pieces_changes_nothing() {
        let sent = b"HTTP/1.1 103 Hints\r\nA: b\r\n\r\n\r\nHTTP/1.1 200 OK\n stray\r\nX: a \r\n\t b\r\n\
            Transfer-Encoding:\r\n Chunked\r\n\r\n0A ;a=\"b;c\"\r\n0\r\n\r\n56789\r\n0;z\r\nT: 1\r\n\r\nmore";
        let plain = b"HTTP/1.1 200 OK\r\nX: a b\r\nTransfer-Encoding: Chunked\r\n\r\n\
            a\r\n0\r\n\r\n56789\r\n0\r\n\r\n";
        for size in 1..=sent.len() {
            let mut answer = Answer::default();
            sent.chunks(size).for_each(|piece| answer.add(piece));
            assert_eq!(answer.ready, plain, "pieces of {size}");
            assert!(answer.is_over() && answer.failure.is_none());
        }
    }
}
