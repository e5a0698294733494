//! What the shell and the running program share, and the program's view of it.

use alloc::rc::Rc;
use core::cell::{Cell, RefCell};

use min_core::host::{self, Input, Request, Stream};
use min_core::{Budget, Error, ErrorKind, Result, Str};

use crate::editor::{Editor, Event, Mode};
use crate::port::Port;
use crate::protocol::Link;

pub(crate) struct Terminal {
    pub port: Port,
    pub editor: RefCell<Editor>,
    pub link: Link,
    /// Whether the running program came through the link.
    pub is_remote: Cell<bool>,
}

/// The interpreter's console.
pub(crate) struct Streams(pub Rc<Terminal>);

impl host::Console for Streams {
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> Result<()> {
        let Terminal { port, link, is_remote, .. } = &*self.0;
        // Sending is slow, so a program that writes is soon watched for Ctrl-C.
        port.note_wait();
        if !is_remote.get() {
            return port.send_text(bytes);
        }
        link.write(port, stream, bytes);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let Terminal { port, link, is_remote, .. } = &*self.0;
        if is_remote.get() {
            link.flush(port);
        }
        Ok(())
    }

    fn read(&mut self, request: Request, budget: &Budget) -> Result<Input> {
        let Terminal { port, editor, link, is_remote } = &*self.0;
        if is_remote.get() {
            return Ok(link.read(port, request));
        }
        let mut editor = editor.borrow_mut();
        let mode = match request {
            Request::Line => Mode::Answer,
            Request::HiddenLine => Mode::Secret,
            Request::Key => Mode::Byte,
        };
        let input = match editor.read(port, mode, None) {
            Event::Line => Str::new(editor.text(), budget).map(Input::Ready),
            Event::Refused(reason) => Err(Error::new(ErrorKind::Host, reason)),
            Event::Interrupt => Err(Error::interrupted()),
            Event::End => Ok(Input::End),
            // A tool's frame is no answer to a person's program.
            Event::Frame(_) => Ok(Input::Pending),
            Event::Pending | Event::Bound(_) => return Ok(Input::Pending),
        };
        editor.clear();
        input
    }
}
