//! `mapkey` and `unmapkey`: the keys that programs bind for a line editor.

use std::cell::RefCell;
use std::collections::BTreeMap;

use min_core::{Args, Excerpt, Library, Next, Op, Quot, Result, Step, Task, Value, Vm, invalid};

/// `mapkey` and `unmapkey`, which belong to `io`.
pub static KEYS: Library = Library::new("io", OPS);

static OPS: &[Op] = &[
    Op::new("mapkey", "quot 'sym ->", map)
        .doc(
            "Binds a quotation to a key of the line editor: `ctrl+a` to `ctrl+z` but `ctrl+i`, \
             `tab`, `up`, `down`, `left`, `right`, `home`, `end`, `insert` or `delete`.",
        )
        .example(r#"(clear) "ctrl+l" mapkey"#, "()"),
    Op::new("unmapkey", "'sym ->", unmap)
        .doc("Gives a key of the line editor its own meaning back.")
        .example(r#""ctrl+l" unmapkey"#, "()"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    /// With a lower-case letter.
    Control(u8),
    Tab,
    Up,
    Down,
    Left,
    Right,
    Home,
    End,
    Insert,
    Delete,
}

impl Key {
    fn named(name: &[u8]) -> Result<Key> {
        const LONGER_THAN_ANY: usize = 8;
        let start = &name[..name.len().min(LONGER_THAN_ANY)];
        Ok(match &start.to_ascii_lowercase()[..] {
            // A terminal sends the same byte for ctrl+i as for tab.
            &[b'c', b't', b'r', b'l', b'+', letter @ (b'a'..=b'h' | b'j'..=b'z')] => {
                Key::Control(letter)
            }
            b"tab" => Key::Tab,
            b"up" => Key::Up,
            b"down" => Key::Down,
            b"left" => Key::Left,
            b"right" => Key::Right,
            b"home" => Key::Home,
            b"end" => Key::End,
            b"insert" => Key::Insert,
            b"delete" => Key::Delete,
            _ => return Err(invalid!("There is no key '{}'", Excerpt(name))),
        })
    }
}

/// The interpreter's state: for each bound key its code, and the scope in which that is to run.
#[derive(Default)]
pub(super) struct Bindings(pub RefCell<BTreeMap<Key, (Quot, Value)>>);

fn map(_: &mut Vm, args: Args) -> Result<Next> {
    let (code, key) = (args.quot(0).clone(), Key::named(args.str(1))?);
    Ok(Next::task(Bind { key, code, has_asked_for_scope: false }))
}

struct Bind {
    key: Key,
    code: Quot,
    has_asked_for_scope: bool,
}

impl Task for Bind {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        if !std::mem::replace(&mut self.has_asked_for_scope, true) {
            return Ok(Step::Await(Next::Name("scope")));
        }
        let binding = (self.code.clone(), vm.pop()?);
        vm.state_or_default::<Bindings>().0.borrow_mut().insert(self.key, binding);
        Ok(Step::DONE)
    }
}

fn unmap(vm: &mut Vm, args: Args) -> Result<Next> {
    vm.state_or_default::<Bindings>().0.borrow_mut().remove(&Key::named(args.str(0))?);
    Ok(Next::Done)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_binding_keeps_its_code_and_scope_until_it_is_removed() -> Result<()> {
        let mut vm = Vm::builder().library(&KEYS).build();
        vm.eval(r#"(1) 'up mapkey (7 :n (n) "Ctrl+K" mapkey) -> "UP" unmapkey"#)?;
        let bindings = vm.state_or_default::<Bindings>().0.take();
        assert_eq!(Vec::from_iter(bindings.keys()), [&Key::Control(b'k')]);
        let (code, scope) = bindings[&Key::Control(b'k')].clone();
        vm.push(code)?;
        vm.push(scope)?;
        vm.eval("with")?;
        assert_eq!(vm.pop()?.as_int(), Some(7));
        Ok(())
    }
}
