//! A console for tests that look only at what was printed.

use std::cell::RefCell;
use std::rc::Rc;

use min_core::Result;
use min_core::host::{Console, Stream};

use crate::text_of;

/// A console that keeps what is written to either stream. Its clones share that text.
#[derive(Clone, Default)]
pub struct Screen(Rc<RefCell<Vec<u8>>>);

impl Screen {
    /// Removes and returns what has been written so far.
    pub fn take_text(&self) -> String {
        text_of(&self.0.take())
    }
}

impl Console for Screen {
    fn write(&mut self, _: Stream, bytes: &[u8]) -> Result<()> {
        self.0.borrow_mut().extend(bytes);
        Ok(())
    }
}
