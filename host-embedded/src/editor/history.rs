//! Earlier lines, packed into one buffer.

use heapless::VecView;

pub(super) struct History {
    /// Oldest first, each ended by LF.
    lines: &'static mut VecView<u8>,
    /// Where the line on show starts; the end if none is.
    shown: usize,
}

impl History {
    pub fn new(lines: &'static mut VecView<u8>) -> History {
        History { lines, shown: 0 }
    }

    /// Keeps `line`, unless it is empty, too long, or the same as the last.
    pub fn add(&mut self, line: &[u8]) {
        self.rewind();
        if !line.is_empty() && line.len() < self.lines.capacity() && self.older() != Some(line) {
            while self.lines.capacity() - self.lines.len() <= line.len() {
                let oldest = self.line_at(0).len() + 1;
                super::row::splice(self.lines, 0..oldest, b"");
            }
            let _ = self.lines.extend_from_slice(line);
            let _ = self.lines.push(b'\n');
        }
        self.rewind();
    }

    /// Makes the newest line the next that [`History::older`] gives.
    pub fn rewind(&mut self) {
        self.shown = self.lines.len();
    }

    pub fn older(&mut self) -> Option<&[u8]> {
        let before = self.lines.get(..self.shown.checked_sub(1)?)?;
        self.shown = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        Some(self.line_at(self.shown))
    }

    /// After the newest line comes an empty one.
    pub fn newer(&mut self) -> Option<&[u8]> {
        self.lines.get(self.shown)?;
        self.shown += self.line_at(self.shown).len() + 1;
        Some(self.line_at(self.shown))
    }

    fn line_at(&self, start: usize) -> &[u8] {
        let rest = self.lines.get(start..).unwrap_or_default();
        rest.split(|&byte| byte == b'\n').next().unwrap_or_default()
    }
}
