//! Source files from a host that has no file system.

use min_core::host::{Location, Sources};
use min_core::{Budget, Error, ErrorKind, Limits, Quot, Result, Status, Str, Vm};

const FILES: &[(&str, &str)] = &[
    ("n.min", "1"),
    ("lib/n.min", "2"),
    ("lib/main.min", r#"'n load "'n load" eval 'n read 'n load"#),
    ("again.min", "'again load"),
    ("ping.min", "'pong require :pong"),
    ("pong.min", "'ping require :ping"),
    ("once.min", "('seen defined?) (true :seen 'once require pop) unless 5 :n"),
];

struct Rom;

impl Sources for Rom {
    fn locate(&self, path: &[u8], from: Option<&Location>) -> Result<Location> {
        let from = from.map_or(&[][..], |file| &file.path);
        let folder = from.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1);
        let path = Str::from([&from[..folder], path].concat());
        Ok(Location { name: path.clone(), path })
    }

    fn load(&self, file: &Location, budget: &Budget) -> Result<Str> {
        let found = FILES.iter().find(|(path, _)| path.as_bytes() == &file.path[..]);
        Str::new(
            found.ok_or_else(|| Error::new(ErrorKind::Host, "not in ROM"))?.1.as_bytes(),
            budget,
        )
    }
}

#[test]
fn without_sources_the_operators_do_not_exist() {
    for code in ["'n load", "'n require", "'n read"] {
        assert_eq!(Vm::new().eval(code).unwrap_err().kind(), ErrorKind::Undefined);
    }
}

#[test]
fn only_load_in_a_file_looks_beside_that_file() {
    let mut vm = Vm::builder().sources(Rom).build();
    let main = Rom.locate(b"lib/main.min", None).unwrap();
    let text = Rom.load(&main, vm.budget()).unwrap();
    vm.start_file(main, text).unwrap();
    assert_eq!(vm.run(u64::MAX).unwrap(), Status::Finished);
    assert_eq!(vm.text(&Quot::from(vm.stack().to_vec()).into()).unwrap(), "(2 1 (1) 2)".into());
}

#[test]
fn an_unreadable_file_is_an_invalid_error_that_names_it() {
    let error = Vm::builder().sources(Rom).build().eval("'gone require").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    assert_eq!(error.message(), "Cannot read 'gone.min': not in ROM");
}

#[test]
fn a_file_that_loads_itself_is_stopped() {
    let error = Vm::builder().sources(Rom).build().eval("'again load").unwrap_err();
    assert_eq!(error.message(), "The file 'again.min' loads itself in a cycle");
}

#[test]
fn files_that_require_each_other_are_a_cycle() {
    let mut vm = Vm::builder().sources(Rom).build();
    let message = "Files load each other in a cycle: 'ping.min' leads to 'pong.min' and back";
    assert_eq!(vm.eval("'ping require").unwrap_err().message(), message);
    assert_eq!(vm.eval_as::<i64>("'once require ^n").unwrap(), 5);
}

#[test]
fn a_file_starts_after_a_program_has_spent_its_steps() {
    let mut limits = Limits::DESKTOP;
    limits.steps = 100_000;
    let mut vm = Vm::builder().limits(limits).build();
    assert_eq!(vm.eval("(true) () while").unwrap_err().kind(), ErrorKind::OutOfSteps);
    let text = "\r\n".repeat(100_000) + "7";
    vm.start_file(Rom.locate(b"long.min", None).unwrap(), text.as_str().into()).unwrap();
    assert_eq!(vm.run(u64::MAX).unwrap(), Status::Finished);
    assert_eq!(vm.pop_as::<i64>().unwrap(), 7);
}
