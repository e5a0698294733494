//! Code as text, for people and for tests.

use alloc::format;
use alloc::string::String;

use super::{Code, Instruction, Opcode, Role, mode};
use crate::scope::Scopes;
use crate::value::kinds::DATA;
use crate::{Excerpt, Symbol, Value};

const KIND_NAMES: [&str; 7] = ["int", "float", "bool", "null", "string", "quot", "dict"];

/// The fields that an instruction uses: `T` for `to`, `A`, `B`, `I` for `index`, `J` for it as a jump,
/// `K` for kinds, `!` for a negation, `L` for a list of slots and `F` for a built-in with its inputs.
fn layout(opcode: Opcode) -> &'static str {
    use Opcode::*;
    match opcode {
        Pop => "T K",
        Get | GetField | LoadMember => "T = A B K",
        LoadName => "T = A K",
        Builtin => "T = F K",
        Next => "T = A B K J",
        NextPair => "T B = A J",
        Countdown => "A J",
        JumpIf => "! A J",
        JumpIfLess | JumpIfAtMost | JumpIfEqual | JumpIfAmong => "! A B J",
        JumpUnlessLike => "A B J",
        Rescue => "T J",
        Jump | Loop => "J",
        Less | AtMost | Equal => "T = ! A B",
        Increment => "T = A I",
        Not | Size | NewList | NewSorter | Definition | Copy | Move => "T = A",
        Gather => "T = L",
        GatherFields => "T = A L",
        Set | SetField | StoreMember => "T A B",
        Append | Prepend | Exchange => "T A",
        Rest => "T",
        Update => "T F K",
        StoreName => "B = A",
        Clear => "C",
        Push | Call => "A",
        Check => "A K",
        CheckSame | CheckLike | CheckParameter => "A B",
        CheckBalance | Remember | Restore | Release | Return | Nop => "",
        _ => "T = A B",
    }
}

struct Listing<'a> {
    code: &'a Code,
    scopes: &'a Scopes,
    show: &'a dyn Fn(&Value) -> String,
}

impl Code {
    /// A heading and a line for each instruction. `show` gives a short text for a constant.
    pub fn disassemble(&self, scopes: &Scopes, show: &dyn Fn(&Value) -> String) -> String {
        let listing = Listing { code: self, scopes, show };
        let subject = match self.control(0).next().map(|task| task.role) {
            Some(Role::Task(kind, _)) if kind.is_loop() => format!("{kind:?} loop over"),
            _ => "Code of".into(),
        };
        let mut text = format!("{subject} {}\n", self.source().map(show).unwrap_or_default());
        for (at, instruction) in self.instructions.iter().enumerate().skip(Code::START) {
            let opcode = format!("{:?}", instruction.opcode);
            let mut line = format!("{at:5}  {opcode:15}{}", listing.operands(instruction));
            if let Some(word) = self.current_elements(at).first().and_then(Value::as_symbol) {
                line = format!("{line:64} ; {}", place_of(word));
            }
            text.extend([line.trim_end(), "\n"]);
        }
        text
    }
}

fn place_of(word: &Symbol) -> String {
    match word.position() {
        Some(position) => format!("{}:{} {}", position.line, position.column, Excerpt(word.name())),
        None => format!("{}", Excerpt(word.name())),
    }
}

impl Listing<'_> {
    fn operands(&self, it: &Instruction) -> String {
        let mut text = String::new();
        for field in layout(it.opcode).split(' ') {
            let shown = match field {
                "T" => self.slot(it.to),
                "A" => self.slot(it.a),
                "B" => self.slot(it.b),
                "C" if it.a == it.to => self.slot(it.to),
                "C" => self.slots(&[it.to, it.a, it.b][..if it.b == it.to { 2 } else { 3 }]),
                "I" => format!("{}", it.index.get().cast_signed()),
                "J" => format!("-> {}", it.index()),
                "K" => kinds(it.mode),
                "!" => if it.has(mode::NEGATED) { "not" } else { "" }.into(),
                "L" => format!("({})", self.slots(self.code.slots_at(it.index()))),
                "F" => {
                    let call = &self.code.builtins[it.index()];
                    format!(
                        "{}({})",
                        call.op.name(),
                        self.slots(&call.inputs[..call.op.input_count()])
                    )
                }
                other => other.into(),
            };
            if !shown.is_empty() {
                text.extend([if text.is_empty() { "" } else { " " }, &shown]);
            }
        }
        text
    }

    fn slots(&self, slots: &[u16]) -> String {
        slots.iter().map(|&slot| self.slot(slot)).collect::<alloc::vec::Vec<_>>().join(" ")
    }

    fn slot(&self, slot: u16) -> String {
        let value = &self.scopes.cells[usize::from(slot)].value;
        if let Some(name) = self.scopes.name(slot.into()) {
            format!("{}", Excerpt(name))
        } else if let Some(number) = self.scopes.registers().iter().position(|&it| it == slot) {
            format!("%{}", (0..).find(|&own| self.code.register_number(own) >= number).unwrap_or(0))
        } else {
            (self.show)(value)
        }
    }
}

/// Nothing for any data.
fn kinds(mask: u8) -> String {
    let mut text = String::new();
    for (_, name) in KIND_NAMES.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1) {
        text.extend([if text.is_empty() { ": " } else { "|" }, name]);
    }
    match mask & DATA {
        DATA => String::new(),
        crate::value::kinds::INERT => ": not quot".into(),
        _ => text,
    }
}
