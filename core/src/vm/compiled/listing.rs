//! Showing code as it is compiled.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::code::Code;
use crate::host::Stream;
use crate::value::Repr;
use crate::{Builder, Excerpt, Form, Result, Value, Vm, invalid};

/// The longest text of a constant.
const LONGEST: usize = 48;

/// Behind a pointer, so that only a host that asks for listings links the disassembler.
struct Lister(fn(&Vm, &Code) -> Result<()>);

impl Builder {
    /// Has the instructions of each piece of code written to the console when it is compiled. The
    /// text is for people, and may change with any release.
    pub fn disassemble(self) -> Builder {
        self.state(Lister(|vm, code| {
            let listing = code.disassemble(&vm.scopes, &|value| vm.abridged(value));
            vm.write(Stream::Stdout, listing.as_bytes())
        }))
    }
}

impl Vm {
    pub(super) fn list_code(&self, code: &Code) {
        if let Some(lister) = self.state::<Lister>() {
            (lister.0)(self, code).unwrap_or_else(|error| self.budget.defer(error));
        }
    }

    fn abridged(&self, value: &Value) -> String {
        let value = match &value.0 {
            Repr::Absent => return "<the word>".into(),
            Repr::Builtin(op) => return format!("<{}>", op.name()),
            Repr::Module(_) => return "<module>".into(),
            Repr::Operator(operator) => &operator.signature.clone().into(),
            Repr::Word(quot) => &quot.clone().into(),
            _ => value,
        };
        let mut text = Vec::new();
        let printed = self.print(value, Form::Source, &mut |piece| {
            let room = LONGEST - text.len();
            text.extend(piece.iter().take(room).map(|&byte| if byte < b' ' { b' ' } else { byte }));
            if piece.len() > room { Err(invalid!("That is enough")) } else { Ok(()) }
        });
        let cut = printed.map_or_else(|error| self.budget.shrug(error).unwrap_or("..."), |()| "");
        format!("{}{cut}", Excerpt(&text))
    }
}
