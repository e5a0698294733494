//! `mapkey` and `unmapkey`, which bind code to the keys of a host's line editor.

use core::cell::RefCell;

use crate::host::Key;
use crate::{Dict, Error, Next, Op, Quot, Result, Str, Symbol, Value, Vm};

impl Key {
    /// The key of this name, in any case. Tab is Ctrl-I, as a terminal sends one byte for both.
    fn named(name: &[u8]) -> Result<Key> {
        static NAMES: &[(&[u8], Key)] = &[
            (b"tab", Key::Control(b'i')),
            (b"up", Key::Up),
            (b"down", Key::Down),
            (b"left", Key::Left),
            (b"right", Key::Right),
            (b"home", Key::Home),
            (b"end", Key::End),
            (b"insert", Key::Insert),
            (b"delete", Key::Delete),
        ];
        if let [start @ .., letter] = name
            && start.eq_ignore_ascii_case(b"ctrl+")
            && let letter @ (b'a'..=b'h' | b'j'..=b'z') = letter.to_ascii_lowercase()
        {
            return Ok(Key::Control(letter));
        }
        let found = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|&(_, key)| key).ok_or_else(|| Error::invalid("There is no key '{}'").cite(name))
    }

    /// Its name among the [`Bindings`].
    fn code(self) -> [u8; 1] {
        [match self {
            Key::Control(letter) => letter,
            Key::Up => 0,
            Key::Down => 1,
            Key::Left => 2,
            Key::Right => 3,
            Key::Home => 4,
            Key::End => 5,
            Key::Insert => 6,
            Key::Delete => 7,
        }]
    }
}

/// For each bound key, a program that runs its code in its scope.
#[derive(Default)]
struct Bindings(RefCell<Dict>);

pub(super) static OPS: &[Op] = &[
    Op::new("mapkey", "quot 'sym ->", |vm, args| {
        let key = Str::new(&Key::named(args.str(1))?.code(), vm.budget())?;
        let word = |name: &str| Value::from(Symbol::new(name.into()));
        let code = Quot::new(&[args.value(0).clone(), word("apply"), word("pop")], vm.budget())?;
        let program = [code.into(), vm.capture_scope()?.into(), word("with")];
        let program = Quot::new(&program, vm.budget())?.into();
        vm.state_or_default::<Bindings>().0.borrow_mut().insert(&key, program, vm.budget())?;
        Ok(Next::Done)
    })
    .doc(
        "Binds a quotation to the key of the line editor that is named on top: `ctrl+a` to \
         `ctrl+z` but `ctrl+i`, `tab`, `up`, `down`, `left`, `right`, `home`, `end`, `insert` \
         or `delete`. Backspace, Tab and Enter keep their meaning all the same.",
    )
    .example(r#"(clear) "ctrl+l" mapkey"#, "()"),
    Op::new("unmapkey", "'sym ->", |vm, args| {
        let key = Key::named(args.str(0))?.code();
        vm.state_or_default::<Bindings>().0.borrow_mut().remove(&key, vm.budget())?;
        Ok(Next::Done)
    })
    .doc("Gives a key of the line editor its own meaning back.")
    .example(r#""ctrl+l" unmapkey"#, "()"),
];

impl Vm {
    /// What `mapkey` has bound to `key`, for [`Vm::begin`]. It leaves the stack as it was.
    /// Backspace, Tab and Enter, which are Ctrl with H, I, J and M, are never bound.
    ///
    /// ```
    /// use min_core::{Vm, host::Key};
    ///
    /// let mut vm = Vm::new();
    /// vm.eval(r#"0 :seen (7 :n (n @seen 1 2) "Ctrl+K" mapkey) ->"#)?;
    /// assert!(vm.key_binding(Key::Up).is_none());
    /// vm.begin(vm.key_binding(Key::Control(b'k')).unwrap())?;
    /// vm.run(1000)?;
    /// vm.eval("seen")?;
    /// assert_eq!((vm.pop()?.as_int(), vm.stack().len()), (Some(7), 0));
    /// # Ok::<(), min_core::Error>(())
    /// ```
    pub fn key_binding(&self, key: Key) -> Option<Next> {
        if matches!(key, Key::Control(b'h' | b'i' | b'j' | b'm')) {
            return None;
        }
        let bindings = self.state::<Bindings>()?;
        let program = bindings.0.borrow().get(key.code())?.as_quot()?.clone();
        Some(Next::Inline(program))
    }
}
