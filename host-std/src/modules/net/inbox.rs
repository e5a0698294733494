//! Bytes that have arrived and that the script has not yet taken.

use min_core::{Budget, Result, Str};

#[derive(Default)]
pub struct Inbox {
    bytes: Vec<u8>,
    taken: usize,
    /// Whether the last line ended in a CR that was the last byte to arrive. An LF that comes next
    /// belongs to it, but waiting for one would hang on a peer that ends its lines in CR alone.
    is_after_return: bool,
}

impl Inbox {
    const KEPT_CAPACITY: usize = 128 << 10;

    pub fn unread(&self) -> &[u8] {
        &self.bytes[self.taken..]
    }

    pub fn add(&mut self, mut piece: &[u8], budget: &Budget) -> Result<()> {
        if std::mem::take(&mut self.is_after_return) {
            piece = piece.strip_prefix(b"\n").unwrap_or(piece);
        }
        self.bytes.drain(..std::mem::take(&mut self.taken));
        budget.extend(&mut self.bytes, piece)
    }

    /// At most `count` bytes.
    pub fn take(&mut self, count: usize, budget: &Budget) -> Result<Str> {
        let bytes = Str::new(self.unread().get(..count).unwrap_or(self.unread()), budget)?;
        self.taken += bytes.len();
        if self.unread().is_empty() && self.bytes.capacity() > Inbox::KEPT_CAPACITY {
            *self = Inbox::default();
        }
        Ok(bytes)
    }

    /// Drops the LF, CR LF or CR that comes next.
    pub fn skip_line_end(&mut self) {
        self.is_after_return = self.unread() == b"\r";
        self.taken += match self.unread() {
            [b'\r', b'\n', ..] => 2,
            [b'\r' | b'\n', ..] => 1,
            _ => 0,
        };
    }
}

#[cfg(test)]
mod tests {
    use min_core::Vm;

    use super::Inbox;

    #[test]
    fn a_line_end_may_arrive_in_two_pieces() {
        let (vm, mut inbox) = (Vm::new(), Inbox::default());
        inbox.add(b"one\r", vm.budget()).unwrap();
        assert_eq!(&*inbox.take(3, vm.budget()).unwrap(), b"one");
        inbox.skip_line_end();
        inbox.add(b"\n", vm.budget()).unwrap();
        inbox.add(b"\ntwo", vm.budget()).unwrap();
        assert_eq!(inbox.unread(), b"\ntwo");
    }
}
