//! The machine protocol: lines that start with [`MARKER`]. No request is understood yet.

#![allow(dead_code)]

use min_core::host::{Input, Request, Stream};
use min_core::{Budget, Result, Vm};

use crate::port::Port;

/// Starts a frame, which CR or LF ends. A frame is not echoed, and replaces a half-typed line.
pub(crate) const MARKER: u8 = 0x1e;

/// Why a frame has not arrived whole.
#[derive(Clone, Copy)]
pub(crate) enum Damage {
    /// It does not fit the line buffer.
    TooLong,
    /// Another marker or Ctrl-C came before its end.
    CutShort,
}

/// What the console does after a frame.
pub(crate) enum Sequel {
    /// It goes on as before, and writes nothing.
    Nothing,
    /// It shows its prompt, unless a program of the link is running.
    Prompt,
    /// It runs the program that the link has started on the interpreter. Until
    /// [`Link::finish`], that program's console is the link, and frames keep arriving.
    Run,
}

/// The protocol's state. The interpreter's console shares it, so what changes is in cells.
#[derive(Default)]
pub(crate) struct Link {}

impl Link {
    /// Handles a frame, given without its marker and line ending.
    pub fn receive(
        &self,
        _vm: &mut Vm,
        port: &Port,
        _frame: core::result::Result<&[u8], Damage>,
    ) -> Sequel {
        port.show(b"\n(!) The request is not understood\n");
        Sequel::Prompt
    }

    /// Takes the output of the link's program.
    pub fn write(&self, port: &Port, _stream: Stream, bytes: &[u8]) -> Result<()> {
        port.send(bytes)
    }

    /// Called after each slice of the link's program, and when the program flushes.
    pub fn flush(&self, _port: &Port) -> Result<()> {
        Ok(())
    }

    /// Gives the link's program its input.
    pub fn read(&self, _port: &Port, _request: Request, _budget: &Budget) -> Result<Input> {
        Ok(Input::End)
    }

    /// Reports how the link's program has ended. The console then reclaims memory, and waits
    /// without a prompt.
    pub fn finish(&self, _vm: &mut Vm, _port: &Port, _outcome: Result<()>) {}
}
