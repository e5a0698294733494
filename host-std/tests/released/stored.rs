//! Each file of the release must give the values of the program that wrote it, and keep them when
//! it is changed.

use std::fs;

use min_core::host::Store;
use min_core::{Result, Str, Value, View, Vm};
use min_lang::services::SymbolsFile;

use crate::flash::Flash;

const SYMBOLS: &str = include_str!("fixtures/symbols.min");
const FLASH_ONLY: &str = include_str!("fixtures/flash-only.min");

/// Tells apart what `==` does not: 1 and 1.0, close floats, a symbol and its name. It leaves out
/// a dictionary's type, which the release did not store.
fn exact(vm: &Vm, value: &Value) -> String {
    match value.view() {
        View::Quot(items) => format!("{:?}", Vec::from_iter(items.iter().map(|it| exact(vm, it)))),
        View::Dict(_) | View::Module(_) => {
            let dict = vm.dict(value).unwrap();
            let entry = |(key, it): (&Str, _)| format!("{}: {}", key.escape_ascii(), exact(vm, it));
            format!("{{{}}}", Vec::from_iter(dict.iter().map(entry)).join(", "))
        }
        View::Float(float) => format!("float {float:?}"),
        _ => format!("{} {}", value.type_name(), vm.text(value).unwrap().escape_ascii()),
    }
}

/// Keeps values as they are given, so that what is expected passes through no stored format.
#[derive(Default)]
struct Unstored(Vec<(Str, Value)>);

impl Store for Unstored {
    fn names(&mut self, _: &Vm, each: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.0.iter().try_for_each(|(name, _)| each(name))
    }

    fn load(&mut self, _: &Vm, name: &Str) -> Result<Option<Value>> {
        Ok(self.0.iter().find(|entry| entry.0 == *name).map(|entry| entry.1.clone()))
    }

    fn save(&mut self, _: &Vm, name: &Str, value: &Value) -> Result<()> {
        match self.0.iter_mut().find(|entry| entry.0 == *name) {
            Some(entry) => entry.1 = value.clone(),
            None => self.0.push((name.clone(), value.clone())),
        }
        Ok(())
    }

    fn remove(&mut self, _: &Vm, name: &Str) -> Result<bool> {
        Ok(self.0.extract_if(.., |entry| entry.0 == *name).count() > 0)
    }
}

/// The names and values in `store` after `program`, in their order.
fn symbols(store: impl Store + 'static, program: &str) -> Vec<(String, String)> {
    let mut vm = Vm::builder().store(store).build();
    vm.eval(program).unwrap();
    let names: Vec<String> = vm.eval_as("saved-symbols").unwrap();
    let with_value = |name: String| {
        vm.eval(&format!("null :{name} <{name}")).unwrap();
        let value = exact(&vm, &vm.lookup(name.as_bytes()).unwrap());
        (name, value)
    };
    names.into_iter().map(with_value).collect()
}

#[track_caller]
fn assert_whole<S: Store + 'static>(open: impl Fn() -> S, writer: &str, count: usize) {
    let expected = symbols(Unstored::default(), writer);
    assert_eq!(expected.len(), count);
    assert_eq!(symbols(open(), ""), expected);
    symbols(open(), "0 :new (new succ @new >new) 150 times");
    assert_eq!(symbols(open(), "'new remove-symbol"), expected, "after changes");
}

#[test]
fn flash_images_of_the_release_open_whole() {
    fn check<const WORD: usize>(image: &[u8]) {
        let flash = Flash::<WORD>::holding(image);
        assert_whole(|| flash.store(), &format!("{SYMBOLS}{FLASH_ONLY}"), 21);
    }
    check::<1>(include_bytes!("fixtures/flash-word-1.bin"));
    check::<4>(include_bytes!("fixtures/flash-word-4.bin"));
    check::<32>(include_bytes!("fixtures/flash-word-32.bin"));
}

#[test]
fn saved_symbols_of_the_release_open_whole() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join(".min_symbols");
    fs::write(&path, include_bytes!("fixtures/symbols.json")).unwrap();
    assert_whole(|| SymbolsFile::new(&path), SYMBOLS, 19);
}

#[test]
fn a_datastore_of_the_release_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("datastore.json");
    let data_after = |program: &str| {
        let mut vm = min_lang::desktop().build();
        vm.push(path.to_str().unwrap()).unwrap();
        vm.eval(&format!("{program} /data")).unwrap();
        let data = vm.pop().unwrap();
        exact(&vm, &data)
    };
    let writer = include_str!("fixtures/datastore.min").replace("\"datastore.json\" ", "");
    let expected = data_after(&format!("{writer} store"));
    assert!(expected.contains("int 9007199254740993"), "{expected}");
    fs::write(&path, include_bytes!("fixtures/datastore.json")).unwrap();
    assert_eq!(data_after("dsread"), expected);
    data_after(r#"dsread "shapes/new" {} dsput dswrite"#);
    assert_eq!(data_after(r#"dsread "shapes/new" dsdelete"#), expected, "after a change");
}
