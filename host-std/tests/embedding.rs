//! What scripts can reach is what their host has chosen.

use std::cell::RefCell;
use std::rc::Rc;

use min_core::host::{Console, Stream};
use min_core::{ErrorKind, Library, Native, NativeModule, Op, Result, Vm};
use min_lang::modules;

fn os_tables() -> Vec<&'static Library> {
    let mut tables = Vec::new();
    tables.extend(modules::LITE);
    #[cfg(feature = "full")]
    tables.extend(modules::FULL);
    tables
}

fn has(vm: &Vm, wanted: &Op) -> bool {
    if wanted.is_sigil() {
        let mut ops = vm.libraries().flat_map(Library::ops);
        return ops.any(|op| op.is_sigil() && op.name() == wanted.name());
    }
    vm.lookup(wanted.name().as_bytes()).is_some()
}

#[test]
fn a_new_interpreter_can_touch_nothing() {
    let mut vm = Vm::new();
    for op in os_tables().into_iter().flat_map(Library::ops) {
        assert!(!has(&vm, op), "{}", op.name());
    }
    for word in ["load", "require", "read", "save-symbol", "load-symbol", "$HOME", "sys", "net"] {
        assert_eq!(vm.eval(word).unwrap_err().kind(), ErrorKind::Undefined, "{word}");
    }
    assert!(vm.eval("timestamp").is_err());
    assert_eq!(vm.eval("3 exit").unwrap_err().kind(), ErrorKind::Exit(3));
}

#[test]
fn each_table_brings_its_own_operators_and_no_others() {
    for chosen in os_tables() {
        let vm = Vm::builder().library(chosen).build();
        for table in os_tables() {
            for op in table.ops() {
                assert_eq!(has(&vm, op), std::ptr::eq(table, chosen), "{}", op.name());
            }
        }
    }
}

#[test]
fn a_table_works_without_the_others() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("note");
    let mut vm = Vm::builder().library(&modules::io::FILES).build();
    vm.set("path", path.to_str().unwrap()).unwrap();
    assert_eq!(vm.eval_as::<String>(r#""kept" path fwrite path fread"#).unwrap(), "kept");
    assert_eq!(vm.eval("path rm").unwrap_err().kind(), ErrorKind::Undefined);
    let mut vm = Vm::builder().library(&modules::fs::FACTS).build();
    assert_eq!(vm.call::<u64>("fsize", path.to_str().unwrap()).unwrap(), 4);
}

struct Captured(Rc<RefCell<Vec<u8>>>);

impl Console for Captured {
    fn write(&mut self, _: Stream, bytes: &[u8]) -> Result<()> {
        self.0.borrow_mut().extend(bytes);
        Ok(())
    }
}

#[test]
fn help_shows_what_the_host_has_registered() {
    let output = Rc::new(RefCell::new(Vec::new()));
    let mut vm =
        Vm::builder().console(Captured(output.clone())).library(&modules::lang::HELP).build();
    let half = Native::new(|n: f64| n / 2.0).doc("Halves.");
    vm.register_module(NativeModule::new("parts").doc("Fractions.").symbol("half", half)).unwrap();
    vm.eval("'parts help 'half help").unwrap();
    assert_eq!(
        String::from_utf8(output.take()).unwrap(),
        "parts  (module)\n  Fractions.\n  half\nhalf  (operator of parts)\n  num -> float\n  Halves.\n"
    );
}
